/* What drives a source, a wall or an incident wave in time. */
#ifndef LW_CASE_DRIVE_H
#define LW_CASE_DRIVE_H

#include <leeward/error.h>

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#define LW_AUTO ((double)NAN)

static inline bool lw_is_auto(double value) {
    return isnan(value);
}

typedef struct {
    int count;
    double *values;
} lw_list;

typedef enum {
    LW_SIGNAL_SINE,      /* sin ωt */
    LW_SIGNAL_BURST,     /* sin ωt under a Hann window `cycles` periods long, from `start` */
    LW_SIGNAL_BROADBAND, /* `tones` cosines of seeded phase that carry a given spectrum */
    LW_SIGNAL_FILE,      /* a history read from CSV or WAV; zero outside its span */
    LW_SIGNAL_HISTORY    /* that of a source file itself, which is read with its mesh */
} lw_signal_type;

typedef struct {
    lw_signal_type type;
    double cycles, start;
    int tones, seed;
    /* File: times and values. Broadband: omega, and the mean square per unit omega, linear in
     * between. Both have two or more rows, in increasing order of the first column. */
    lw_list abscissa, ordinate;
    double occupied[2]; /* file and broadband: the band of omega that holds its energy */

    /* What the table was made from. */
    const char *path;
    uint64_t checksum; /* of the rows read from `path` */
    int columns[2];
    int channel, audio_channels; /* from 1, or 0 if not given; how many a sound file has */
    double band[2];
    lw_list spectrum; /* pairs */
} lw_signal_spec;

typedef struct {
    lw_signal_spec signal;
    double omega; /* sine and burst, and otherwise LW_AUTO */
    double phase; /* likewise, in degrees */
    double ramp;  /* periods of smooth start: sine and broadband */
    int number;   /* among the case's drives, and the model's signals */
} lw_drive;

/* drives.c: widens a band of omega to hold a drive's. */
void lw_widen_to_drive(const lw_drive *drive, double band[2]);

/* spectrum.c: the band of omega that holds 99.9 % of the energy of a history. */
lw_status lw_energy_band(const lw_list *times, const lw_list *values, double band[2],
                         lw_error *error);

#endif
