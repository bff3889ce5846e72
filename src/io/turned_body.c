#include "base/numbers.h"
#include "case/boundary.h"
#include "io/exporter.h"

enum { N = LW_ELEMENT_POINTS, TURNS = 72, VTK_QUAD = 9 };

typedef struct {
    size_t count;
    double (*x)[N], (*r)[N], *types;
} wall_sides;

static void write_cells(FILE *stream, size_t sides) {
    const size_t count = sides * (N - 1) * TURNS;
    fputs("<Cells>\n<DataArray type=\"Int64\" Name=\"connectivity\" format=\"ascii\">\n", stream);
    for (size_t ring = 0; ring < sides * N; ring++)
        for (size_t turn = 0; ring % N < N - 1 && turn < TURNS; turn++) {
            const size_t own = ring * TURNS + turn, next = ring * TURNS + (turn + 1) % TURNS;
            fprintf(stream, "%zu %zu %zu %zu\n", own, own + TURNS, next + TURNS, next);
        }
    fputs("</DataArray>\n<DataArray type=\"Int64\" Name=\"offsets\" format=\"ascii\">\n", stream);
    for (size_t cell = 1; cell <= count; cell++)
        fprintf(stream, "%zu\n", 4 * cell);
    fputs("</DataArray>\n<DataArray type=\"UInt8\" Name=\"types\" format=\"ascii\">\n", stream);
    for (size_t cell = 0; cell < count; cell++)
        fprintf(stream, "%d\n", VTK_QUAD);
    fputs("</DataArray>\n</Cells>\n", stream);
}

static lw_status write_surface(FILE *stream, const void *context, lw_error *error) {
    const wall_sides *walls = context;
    (void)error;
    fprintf(stream,
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\">\n"
            "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n<Points>\n"
            "<DataArray type=\"Float64\" NumberOfComponents=\"3\" format=\"ascii\">\n",
            walls->count * N * TURNS, walls->count * (N - 1) * TURNS);
    for (size_t ring = 0; ring < walls->count * N; ring++)
        for (int turn = 0; turn < TURNS; turn++) {
            const double r = walls->r[ring / N][ring % N], angle = 2 * LW_PI * turn / TURNS;
            fprintf(stream, "%.9g %.7g %.7g\n", walls->x[ring / N][ring % N], r * cos(angle),
                    r * sin(angle));
        }
    fputs("</DataArray>\n</Points>\n", stream);
    write_cells(stream, walls->count);
    fputs("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", stream);
    return LW_OK;
}

/* A sum over orders holds both halves of its plane, of which one is enough. */
static lw_status read_walls(const lw_dataset *file, lw_arena *arena, wall_sides *walls,
                            lw_error *error) {
    const size_t sides = lw_nc_length(file->id, "border_side");
    LW_ALLOCATE(arena, walls->x, sides);
    LW_ALLOCATE(arena, walls->r, sides);
    LW_ALLOCATE(arena, walls->types, sides);
    LW_NC(file, lw_nc_get_rows(file->id, "border_x", -1, 0, sides, *walls->x));
    LW_NC(file, lw_nc_get_rows(file->id, "border_y", -1, 0, sides, *walls->r));
    LW_NC(file, lw_nc_get_rows(file->id, "border_type", -1, 0, sides, walls->types));
    for (size_t side = 0; side < sides; side++) {
        if (!lw_boundary_is_solid((lw_boundary_type)walls->types[side]) ||
            walls->r[side][N / 2] <= 0)
            continue;
        for (int k = 0; k < N; k++) {
            walls->x[walls->count][k] = walls->x[side][k];
            walls->r[walls->count][k] = walls->r[side][k];
        }
        walls->count++;
    }
    return LW_OK;
}

lw_status lw_export_turned_body(const lw_exporter *exporter, const lw_stored *stored,
                                lw_error *error) {
    const int id = stored->file.id;
    if (nc_inq_attid(id, NC_GLOBAL, "axisymmetric", NULL) != NC_NOERR ||
        !lw_nc_has_shape(id, "border_x", "border_side border_point") ||
        lw_nc_length(id, "border_point") != N)
        return LW_OK;
    lw_arena scratch = {0};
    wall_sides walls = {0};
    lw_status status = read_walls(&stored->file, &scratch, &walls, error);
    if (status == LW_OK && walls.count > 0)
        status = lw_file_write(lw_folder_file(exporter->folder, LW_BODY_NAME).text, write_surface,
                               &walls, error);
    lw_arena_release(&scratch);
    return status;
}
