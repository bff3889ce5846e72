#include "cli/common.h"
#include "io/folder.h"

#include <leeward/run.h>

static int export(const lw_arguments *arguments, lw_error *error) {
    const char *operand = arguments->operands[0], *folder = lw_option_text(arguments, "output");
    LW_TRY(lw_path_check(operand, error));
    const lw_path inside = lw_folder_file(&(lw_folder){.path = operand}, LW_RESULT_NAME);
    const char *result = lw_path_exists(inside.text) ? inside.text : operand;
    const lw_path beside = lw_path_folder(result);
    folder = folder ? folder : beside.text;
    LW_TRY(lw_export(result, folder, error));
    printf("Exported %s:\n", result);
    lw_list_outputs(folder);
    return LW_OK;
}

const lw_command lw_export_command = {
    .name = "export",
    .operands = "RESULT.nc",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Write a result's ParaView, ncview and CSV files again",
    .options =
        (const lw_option[]){
            {"output", 'o', "DIR", "write into DIR (default: beside the result)"},
            {0},
        },
    .run = export,
};
