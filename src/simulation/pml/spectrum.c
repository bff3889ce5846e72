#include "simulation/pml/spectrum.h"

#include "base/numbers.h"
#include "simulation/pml/paths.h"

enum { MOST_BANDS = 24 };

/* Frequencies within this ratio share their waves. */
static const double BAND_RATIO = 1.3;

/* The |cos θ| that stands for the mode nearest cut-on where the modes are not known, and the least
 * that is followed where they are. Such a mode takes 10⁴ and 10⁵ periods to settle. */
static const double UNKNOWN_SLANT = 0.01, LEAST_SLANT = 0.003;

/* Successive modes that are tried differ in wavenumber by this factor. */
static const double MODE_RATIO = 2.2;

/* Distant sound counts for at least this much of the peak, so that it too is nearly right. */
static const double FAINTEST = 0.2;

/* The start of a tone holds this much of a frequency so many times higher. */
static const double SIDEBAND_WEIGHT = 0.1, SIDEBAND = 1.5;

/* In cells: the pulse that stands for sound from a file. */
static const double TYPICAL_HALF_WIDTH = 3;

/* Frequencies and wavenumbers are per cell. */
typedef struct {
    double omega, weight;
    bool lasting, transient;
    /* Of the duct's modes at the lasting frequencies, the least wavenumber along it of one that
     * travels, and the least rate of one that decays. */
    double slowest, longest;
} band;

typedef struct {
    const lw_case *c;
    const lw_model *model;
    lw_side side;
    lw_listening_span span;
    lw_pml_paths paths;
    int count;
    band bands[MOST_BANDS];
    lw_pml_spectrum *spectrum;
} listing;

static double spread(double a, double b) {
    return fmax(a / b, b / a);
}

static band *band_for(listing *l, double omega, double weight) {
    band *nearest = NULL;
    for (band *b = l->bands; b < l->bands + l->count; b++)
        if (!nearest || spread(b->omega, omega) < spread(nearest->omega, omega))
            nearest = b;
    if (l->count < MOST_BANDS && (!nearest || spread(nearest->omega, omega) > BAND_RATIO)) {
        nearest = &l->bands[l->count++];
        *nearest = (band){.slowest = INFINITY, .longest = INFINITY};
    }
    if (nearest->omega == 0 || weight > 2 * nearest->weight)
        nearest->omega = omega;
    nearest->weight = fmax(nearest->weight, weight);
    return nearest;
}

static void add_transient(listing *l, double omega, double weight) {
    if (omega > 0)
        band_for(l, omega, weight)->transient = true;
}

/* The wave that meets the edge head on, where the flow leaves through it at `mach`. */
static lw_pml_wave head_on_wave(const listing *l, double omega, double mach) {
    const double *stream = l->model->mean_flow.mach;
    const double contraction = 1 - lw_square(stream[0]) - lw_square(stream[1]);
    const double gain = lw_lateral_scale(l->model, mach);
    return (lw_pml_wave){.wavenumber = omega * gain / (1 - lw_square(mach)),
                         .drift = -omega * mach / contraction,
                         .gain = gain,
                         .slant = 1};
}

/* A mode of wavenumber κ across a duct has k² = ((ω - M_t κ)² - (1 - M_n²) κ²)/(1 - M_n²)² along
 * it, besides the drift. Those next to the two cut-on values of κ are the slowest and the longest.
 */
static void find_nearest_modes(listing *l, double omega, band *b) {
    const lw_edge *beside =
        &lw_grid_outer_block(l->model->grid)->edges[lw_adjacent_side(l->side, 0)];
    const double step =
        (beside->boundary.type == LW_PERIODIC ? 2 : 1) * LW_PI / l->paths.duct_width;
    const double squeeze = 1 - lw_square(l->paths.nearest.mach);
    const double least = LEAST_SLANT * omega;
    for (int sign = -1; sign <= 1; sign += 2) {
        const double crossflow = sign * l->paths.crossflow_mach;
        const double last_on = floor(omega / ((sqrt(squeeze) + crossflow) * step));
        for (int off = 0; off < 2; off++) {
            const double across = (last_on + off) * step;
            const double along =
                sqrt(fabs(lw_square(omega - crossflow * across) - squeeze * lw_square(across))) /
                squeeze;
            double *nearest = off ? &b->longest : &b->slowest;
            *nearest = fmin(*nearest, fmax(along, least));
            if (along < least)
                l->spectrum->cut_on = omega / l->paths.cell;
        }
    }
}

/* Z of the side at one end of the layer's edge; false if that is not lined. */
static bool impedance_beside(const listing *l, int end, double omega, double complex *z) {
    const lw_boundary *wall =
        &lw_grid_outer_block(l->model->grid)->edges[lw_adjacent_side(l->side, end)].boundary;
    const double unscaled = omega / l->paths.cell * l->model->medium.sound_speed;
    *z = lw_boundary_impedance(wall, unscaled);
    return lw_boundary_yields(wall->type);
}

/* A liner's loss keeps every mode from cutting on sharply: near cut-on, Im k² is about
 * 2ωR/(width (1 + |Z|²)). This is half of the |k| that follows. */
static double least_lined_wavenumber(const listing *l, double omega) {
    double loss = 0;
    for (int end = 0; end < 2; end++) {
        double complex z = 0;
        if (impedance_beside(l, end, omega, &z))
            loss += creal(z) / (1 + lw_square(cabs(z)));
    }
    return 0.5 * sqrt(2 * omega * loss / l->paths.duct_width);
}

/* `exact` is false for a frequency that stands for those round it. */
static void add_tone(listing *l, double omega, double weight, bool exact) {
    if (!(omega > 0))
        return;
    band *b = band_for(l, omega, weight);
    b->transient = b->transient || l->span.brief;
    b->lasting = !l->span.brief;
    if (l->span.brief)
        return;
    if (l->paths.uniform_duct && exact) {
        find_nearest_modes(l, omega, b);
    } else if (l->paths.duct_width > 0) {
        const double least = fmax(UNKNOWN_SLANT * omega, least_lined_wavenumber(l, omega));
        b->slowest = fmin(b->slowest, least);
        b->longest = fmin(b->longest, least);
    }
}

/* Far from its centre a pulse has the spectrum √k exp(-k² half_width²/4 ln 2). Each sample's weight
 * is the share of the peak that comes from the wavenumbers round it. */
static void add_pulse(listing *l, double half_width) {
    static const double samples[] = {0.15, 0.4, 1, 1.7, 2.5, 3.4, 4.5}; /* k half_width */
    const double *stream = l->model->mean_flow.mach, normal = l->paths.oblique.mach;
    const double along = lw_square(stream[0]) + lw_square(stream[1]) - lw_square(normal);
    /* ω/k of the wave whose energy meets the edge head on. */
    const double doppler = (1 + normal) * (1 - fmax(along, 0));
    for (int s = 0; s < LW_COUNT(samples); s++)
        add_transient(l, doppler * samples[s] / half_width,
                      fmin(0.9 * samples[s], sqrt(samples[s])) *
                          exp(-lw_square(samples[s]) / (4 * log(2))));
}

/* A burst of N cycles starts and ends as t³, and so 1/(2πN²r³) of its peak comes from above r times
 * its frequency. A dipole radiates r times that, and a quadrupole r² times. It is far below the
 * usual error, but cells that widen for the main lobe send it back. */
static void add_burst_skirt(listing *l, const lw_source *source, double omega) {
    static const double STEP = 1.6, LAST = 4.5; /* the second is k half_width */
    const double cycles = source->drive.signal.cycles,
                 half_width = source->half_width / l->paths.cell;
    const int poles = source->type == LW_QUADRUPOLE ? 2 : source->type == LW_DIPOLE;
    for (int k = 1; pow(STEP, k) * (1 + 2 / cycles) * omega * half_width < LAST; k++) {
        const double r = pow(STEP, k) * (1 + 2 / cycles);
        const double smoothing = exp(-lw_square(omega * half_width) * (r * r - 1) / (4 * log(2)));
        add_transient(l, r * omega, smoothing * pow(r, poles - 3) / (2 * LW_PI * cycles * cycles));
    }
}

static void add_signal(listing *l, const lw_source *source, const lw_signal *signal) {
    const double cell = l->paths.cell;
    if (signal->type == LW_SIGNAL_SINE) {
        add_tone(l, signal->omega * cell, 1, true);
    } else if (signal->type == LW_SIGNAL_BROADBAND) {
        double loudest = 0;
        for (int k = 0; k < signal->count; k++)
            loudest = fmax(loudest, fabs(signal->ordinate[k]));
        for (int k = signal->count - 1; k >= 0 && loudest > 0; k--)
            add_tone(l, signal->abscissa[k] * cell, fabs(signal->ordinate[k]) / loudest, true);
    } else if (signal->type == LW_SIGNAL_BURST) { /* the main lobe of its Hann window */
        static const double offsets[] = {0, 1, -1, 1.7, -1.7}, weights[] = {1, 0.5, 0.5, 0.1, 0.1};
        for (int k = 0; k < LW_COUNT(offsets); k++)
            add_transient(l, signal->omega * cell * (1 + offsets[k] / source->drive.signal.cycles),
                          weights[k]);
        if (!lw_is_auto(l->c->grid.resolution.tolerance) && signal->omega > 0)
            add_burst_skirt(l, source, signal->omega * cell);
    } else {
        const double *occupied = source->drive.signal.occupied;
        const double scale = cell / l->model->medium.sound_speed;
        for (int k = 0; k < 4; k++)
            add_transient(l, scale * (occupied[0] + ldexp(0.8, -k) * (occupied[1] - occupied[0])),
                          k == 0 ? 0.3 : 1);
    }
}

static void add_own_sound(listing *l) {
    const lw_model *model = l->model;
    const lw_case *c = l->c;
    const double cell = l->paths.cell;
    if (model->incident.history) /* as a source a cell wide */
        add_signal(l, &(lw_source){.half_width = cell, .drive = c->incident.drive},
                   model->incident.history);
    for (int n = c->incident.omega.count - 1; n >= 0; n--)
        add_tone(l, model->incident.omega[n] * cell, 1, true);
    for (int s = 0; s < c->source_count; s++)
        add_signal(l, &c->sources[s], &model->signals[s]);
    for (int k = 0; k < c->output.harmonic_omega.count; k++)
        add_tone(l, c->output.harmonic_omega.values[k] * cell / c->medium.sound_speed, FAINTEST,
                 true);
    for (int k = 0; k < c->initial_count; k++) {
        const lw_initial *initial = &c->initial[k];
        if (initial->type == LW_INITIAL_FILE)
            add_pulse(l, TYPICAL_HALF_WIDTH);
        else if (initial->type == LW_PULSE || initial->type == LW_WAVE_PACKET)
            add_pulse(l, lw_initial_width(initial) / cell);
        if (initial->type == LW_WAVE_PACKET)
            add_transient(l, (1 + l->paths.oblique.mach) * fabs(initial->wavenumber) * cell, 1);
    }
}

static void add_stated_band(listing *l, const double wavelengths[2]) {
    const int steps = 1 + (int)fmin(MOST_BANDS - 2, log2(wavelengths[1] / wavelengths[0]));
    for (int k = 0; k <= steps; k++)
        add_tone(l,
                 2 * LW_PI * l->paths.cell /
                     (wavelengths[0] * pow(wavelengths[1] / wavelengths[0], (double)k / steps)),
                 1, false);
}

/* Leaves out a wave too short to travel at half its speed, which no layer can mend. */
static void add_wave(listing *l, lw_pml_wave wave, double weight) {
    lw_wave_set *set = &l->spectrum->set;
    const double k = cabs(wave.wavenumber * (wave.slant != 0 ? wave.slant : 1) + wave.drift);
    wave.weight = weight;
    if (set->count < LW_MAX_PML_WAVES && k < LW_PI &&
        lw_stencil_group_velocity(set->stencil, k) >= 0.5)
        set->waves[set->count++] = wave;
}

/* The path itself, and a steeper one. Sound spreads on its way, but less so in a duct. */
static void add_rays(listing *l, const band *b, lw_sound_path path) {
    const double nearness = l->paths.nearest.normal / hypot(path.normal, path.lateral);
    lw_pml_wave wave = head_on_wave(l, b->omega, path.mach);
    wave.slant = 0;
    wave.path = path;
    for (int k = 0; k < 2; k++) {
        wave.obliquity = k == 0 ? 1 : 0.4;
        add_wave(l, wave, b->weight * fmax(FAINTEST, pow(nearness, wave.obliquity / 2)));
    }
}

/* A source within a few wavelengths sends waves that decay towards the layer. Those whose
 * wavenumber along the edge is about 5/distance above the sound's stand for them. The weight was
 * fitted to the integral over all of them, at 30 to 1200 points a wavelength and angles up to 86
 * degrees, and doubled since the echoes of opposite sides add. */
static void add_near_field(listing *l, const band *b) {
    const lw_sound_path *path = &l->paths.oblique;
    lw_pml_wave wave = head_on_wave(l, b->omega, path->mach);
    const double k = wave.wavenumber, distance = hypot(path->normal, path->lateral);
    const double excess = 5 / distance, decay = sqrt(excess * (2 * k + excess));
    wave.slant = I * decay / k;
    wave.path = *path;
    wave.near_field = true;
    add_wave(l, wave,
             0.16 * b->weight * path->lateral / distance * excess / decay *
                 sqrt(1 + k * path->normal) * exp(-decay * path->normal));
}

static void add_mode(listing *l, const band *b, double complex along) {
    const double negligible = 1e-9;
    lw_pml_wave wave = head_on_wave(l, b->omega, l->paths.nearest.mach);
    const double left = exp(-cimag(along) * l->paths.nearest.normal);
    wave.slant = along / wave.wavenumber;
    if (left > negligible)
        add_wave(l, wave, b->weight * left);
}

static void add_duct_modes(listing *l, const band *b) {
    const double fastest = head_on_wave(l, b->omega, l->paths.nearest.mach).wavenumber;
    for (int k = 0; b->slowest * pow(MODE_RATIO, k) < 0.8 * fastest; k++)
        add_mode(l, b, b->slowest * pow(MODE_RATIO, k));
    for (int k = 0; b->longest * pow(MODE_RATIO, k) < 1; k++)
        add_mode(l, b, I * b->longest * pow(MODE_RATIO, k));
}

/* A transient holds the frequencies below the first cut-on too, and those just below each other. */
static void add_cut_off_modes(listing *l, const band *b) {
    const double first = LW_PI / l->paths.duct_width;
    const double longest =
        sqrt(fmax(lw_square(first) - lw_square(b->omega), 0.1 * lw_square(first)));
    for (int k = 0; k < 3; k++)
        add_mode(l, b, I * longest * pow(MODE_RATIO, k));
}

/* A liner slows the wave along it: k² = ω² (1 - 1/Z²) for the surface wave of a spring-like one,
 * and ω² + iω/(Z width) in a narrow duct. */
static void add_slow_waves(listing *l, const band *b) {
    for (int end = 0; end < 2; end++) {
        double complex z = 0;
        if (!impedance_beside(l, end, b->omega, &z) || z == 0)
            continue;
        const double phase_across = b->omega * l->paths.duct_width;
        if (phase_across > 0 && phase_across < cabs(z))
            add_mode(l, b, b->omega * csqrt(1 + I / (z * phase_across)));
        else if (cimag(z) > 0)
            add_mode(l, b, b->omega * csqrt(1 - 1 / (z * z)));
    }
}

static void add_waves_of(listing *l, const band *b) {
    const lw_pml_paths *paths = &l->paths;
    add_rays(l, b, paths->oblique);
    if (paths->duct_width == 0 || b->transient)
        add_near_field(l, b);
    /* A mesh's finer lines swell to reach the layer's common depth, and end wider than the rest.
     * Both factors were measured at the nose of a C-grid. */
    const double swelling = fmin(pow(paths->finest, -4.5), 100),
                 overshoot = 1.8 - 0.8 * paths->finest;
    add_wave(l, head_on_wave(l, b->omega * overshoot, paths->upstream.mach), swelling * b->weight);
    if (paths->downstream.mach > paths->upstream.mach)
        add_wave(l, head_on_wave(l, b->omega * overshoot, paths->downstream.mach),
                 swelling * b->weight);
    if (b->lasting)
        add_wave(l, head_on_wave(l, SIDEBAND * b->omega, paths->upstream.mach),
                 SIDEBAND_WEIGHT * b->weight);
    add_slow_waves(l, b);
    if (paths->duct_width == 0)
        return;
    if (b->lasting)
        add_duct_modes(l, b);
    if (b->transient)
        add_cut_off_modes(l, b);
    /* Ringing is the sound of ever more distant images. That of a tone's start counts only towards
     * absorber.reflection, since it leaves the tone's amplitude alone. */
    if (b->transient || !lw_is_auto(l->c->absorber.reflection)) {
        lw_sound_path ringing = paths->nearest;
        ringing.lateral = l->span.duration / paths->cell;
        add_rays(l, b, ringing);
    }
}

void lw_list_pml_waves(const lw_case *c, const lw_model *model, lw_side side,
                       lw_listening_span span, lw_pml_spectrum *spectrum) {
    listing l = {c, model, side, span, lw_trace_pml_paths(model, side), .spectrum = spectrum};
    spectrum->set = (lw_wave_set){model->stencil, model->damping,
                                  lw_marches_fluxes(model->equation), 0, spectrum->waves};
    spectrum->duct = l.paths.duct_width > 0;
    spectrum->cut_on = 0;
    if (lw_is_auto(c->absorber.wavelengths[0]))
        add_own_sound(&l);
    else
        add_stated_band(&l, c->absorber.wavelengths);
    for (int b = 0; b < l.count; b++)
        add_waves_of(&l, &l.bands[b]);
}
