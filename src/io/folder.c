#include "io/folder.h"

#include "base/numbers.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define LOCK_NAME ".leeward.lock"

/* The checkpoint is first, so that it never outlives the result that it continues. */
static const char *const output_names[] = {
    LW_CHECKPOINT_NAME,      LW_RESULT_NAME,          LW_PROBES_NAME, LW_VIEW_NAME,
    LW_SNAPSHOT_SERIES_NAME, LW_HARMONIC_SERIES_NAME, LW_BODY_NAME,
};

lw_path lw_folder_file(const lw_folder *folder, const char *name) {
    return lw_path_print("%s%s%s", folder->path, lw_has_ending(folder->path, "/") ? "" : "/", name);
}

bool lw_folder_holds(const lw_folder *folder, const char *name) {
    return lw_path_exists(lw_folder_file(folder, name).text);
}

static void remove_drafts(const lw_folder *folder) {
    for (int n = 0; n < LW_COUNT(output_names); n++)
        unlink(lw_path_draft(lw_folder_file(folder, output_names[n]).text).text);
    unlink(lw_folder_file(folder, ".result.nc.spare").text); /* of the first release */
}

/* Where there are no locks, the file names its holder. Only on that holder's own machine can one
 * tell whether it is alive, and a job that was killed elsewhere must be able to resume. */
static bool is_claimed(int descriptor) {
    char host[256] = "", claim[512] = "", *holder_host = NULL;
    (void)gethostname(host, sizeof host - 1);
    if (read(descriptor, claim, sizeof claim - 1) > 0) {
        const pid_t holder = (pid_t)strtol(claim, &holder_host, 10);
        if (holder > 0 && holder != getpid() && *holder_host == ' ' &&
            strcmp(holder_host + 1, host) == 0 && (kill(holder, 0) == 0 || errno == EPERM))
            return true;
    }
    if (ftruncate(descriptor, 0) == 0 && lseek(descriptor, 0, SEEK_SET) == 0)
        dprintf(descriptor, "%ld %s", (long)getpid(), host);
    return false;
}

/* The system drops the lock when its holder dies. The holder removes the file before it lets go,
 * so a lock counts only if the file still has its name. */
static lw_status lock(lw_folder *folder, lw_error *error) {
    const lw_path path = lw_folder_file(folder, LOCK_NAME);
    for (int attempt = 0; attempt < 8; attempt++) {
        folder->lock = open(path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (folder->lock < 0)
            return lw_file_fail("write in", folder->path, error);
        const bool busy = flock(folder->lock, LOCK_EX | LOCK_NB) != 0 &&
                          (errno == EWOULDBLOCK || is_claimed(folder->lock));
        struct stat held, named;
        folder->locked = !busy && fstat(folder->lock, &held) == 0 && stat(path.text, &named) == 0 &&
                         held.st_ino == named.st_ino;
        if (folder->locked)
            return LW_OK;
        close(folder->lock);
        if (busy)
            break;
    }
    return lw_fail(error, LW_BAD_INPUT,
                   "%s is in use by another run; wait for it, or choose another folder with -o",
                   folder->path);
}

lw_status lw_folder_open(const char *path, lw_folder *folder, lw_error *error) {
    *folder = (lw_folder){.path = path};
    LW_TRY(lw_path_check(path, error));
    LW_TRY(lw_make_folder(path, error));
    LW_TRY(lock(folder, error));
    remove_drafts(folder);
    return LW_OK;
}

void lw_folder_close(lw_folder *folder) {
    if (!folder->locked)
        return;
    remove_drafts(folder);
    unlink(lw_folder_file(folder, LOCK_NAME).text);
    close(folder->lock);
    folder->locked = false;
}

const char *lw_folder_earlier_output(const lw_folder *folder) {
    for (int n = LW_COUNT(output_names) - 1; n >= 0; n--)
        if (lw_folder_holds(folder, output_names[n]))
            return output_names[n];
    return NULL;
}

lw_path lw_vtk_name(const char *stem, size_t record, int block, const char *ending) {
    return block ? lw_path_print(LW_VTK_FOLDER "/%s_%06zu_body_%d%s", stem, record, block, ending)
                 : lw_path_print(LW_VTK_FOLDER "/%s_%06zu%s", stem, record, ending);
}

/* Whether `name` is exactly what we would call a file of the series, or its draft. */
static bool is_in_series(const char *name, const char *stem, size_t first_record) {
    const char *number = strchr(name, '_'), *body = strstr(name, "_body_");
    if (!number)
        return false;
    const size_t record = strtoul(number + 1, NULL, 10);
    const int block = body ? (int)strtol(body + strlen("_body_"), NULL, 10) : 0;
    const char *ending = strstr(name, ".vtu") ? ".vtu" : ".vts";
    const lw_path ours = lw_vtk_name(stem, record, block, ending), draft = lw_path_draft(ours.text);
    return (record >= first_record && strcmp(name, lw_path_name(ours.text)) == 0) ||
           strcmp(name, lw_path_name(draft.text)) == 0;
}

lw_status lw_folder_trim_series(const lw_folder *folder, const char *stem, size_t first_record,
                                lw_error *error) {
    const lw_path path = lw_folder_file(folder, LW_VTK_FOLDER);
    DIR *listing = opendir(path.text);
    if (!listing)
        return errno == ENOENT || errno == ENOTDIR ? LW_OK : lw_file_fail("list", path.text, error);
    lw_status status = LW_OK;
    for (const struct dirent *entry; status == LW_OK && (entry = readdir(listing));)
        if (is_in_series(entry->d_name, stem, first_record))
            status = lw_file_remove(lw_path_print("%s/%s", path.text, entry->d_name).text, error);
    closedir(listing);
    return status;
}

lw_status lw_folder_clear(const lw_folder *folder, lw_error *error) {
    for (int n = 0; n < LW_COUNT(output_names); n++)
        LW_TRY(lw_file_remove(lw_folder_file(folder, output_names[n]).text, error));
    LW_TRY(lw_folder_trim_series(folder, LW_SNAPSHOT_STEM, 0, error));
    LW_TRY(lw_folder_trim_series(folder, LW_HARMONIC_STEM, 0, error));
    rmdir(lw_folder_file(folder, LW_VTK_FOLDER).text); /* stays if it holds anything else */
    return LW_OK;
}
