/* The equation of equations/sound_kernel.c on one element:
 *
 *     S_t = -K (B_ξ, B_η, ∂ξ S₁ + ∂η S₂),
 *
 * and in the layer its further terms. The derivatives are those of the element's polynomial, and at
 * a side they gain (B* - B)/H and (F* - F)/H; see element_sides.h. The layer stretches a side's
 * flux as it does the others, so the damping of a jump enters q_t as well.
 *
 * For `lee`, with w = ω/ρ₀, s = e/ρ₀, the force f of the mean flow's gradients and the entropy g
 * that the sound makes by moving the fluid across them,
 *
 *     u_t + ∇B + ω z × U + f = 0,    (p/c²)_t + ∇·m = ρ₀g,
 *     w_t + U·∇w = -(∇ × f)/ρ₀,      s_t + U·∇s = -g.
 *
 * Round an axis w gains w V/r, as its rings are stretched, and with the order m the swirl obeys
 * F_t + U·∇F = -m U·f. The layer damps all three at its rate σ. */
#undef LW_SINGLE /* elements are always marched in double precision */

#include "physics/elements/element_axis.h"
#include "physics/elements/element_wall_sides.h"
#include "physics/equations/sound.h"

#include <string.h>

typedef struct {
    lw_sound_shape shape;
    bool pml;
} element_kind;

/* What the two sides across an axis add there, over H. `sign` multiplies the lower one's. */
INLINE vec lifted(const lw_element_operator *op, int axis, const double *lower, const double *upper,
                  double sign, int i, int j) {
    static const lw_element_row ENDS[2] = {{[0] = 1}, {[N - 1] = 1}};
    if (axis == 0)
        return op->lift * multiply_add(spread(sign * lower[j]), load(&ENDS[0][i]),
                                       upper[j] * load(&ENDS[1][i]));
    return j == 0       ? sign * op->lift * load(&lower[i])
           : j == N - 1 ? op->lift * load(&upper[i])
                        : (vec){0};
}

/* A row of the couplings from `first` on, times the fields that it takes. */
INLINE vec coupled(const lw_element_terms *terms, int first, int count,
                   const lw_element_plane *state, int at) {
    static const int FIELDS[LW_COUPLED_FIELDS] = {FLUX_XI, FLUX_ETA, ENTHALPY, ENTROPY};
    vec sum = {0};
    for (int k = 0; terms->couplings && k < count; k++)
        sum =
            multiply_add(load(&terms->couplings[first + k][at]), load(&state[FIELDS[k]][at]), sum);
    return sum;
}

/* f·x_ξ and f·x_η. */
INLINE void find_force(const lw_element_terms *terms, const lw_element_plane *state,
                       lw_element_plane force[2]) {
    for (int at = 0; at < LW_ELEMENT_SIZE; at += LANES) {
        store(&force[0][at], coupled(terms, LW_FORCE_XI, LW_COUPLED_FIELDS, state, at));
        store(&force[1][at], coupled(terms, LW_FORCE_ETA, LW_COUPLED_FIELDS, state, at));
    }
}

void VARIANT(lw_element_trace)(const lw_element_operator *op, int element,
                               const lw_element_plane *state, lw_element_row *traces) {
    const lw_element_terms *terms = &op->terms[element];
    const bool vortical = op->vortical;
    lw_element_plane force[2];
    if (vortical)
        find_force(terms, state, force);
    UNROLL
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        lw_element_row *own = traces + (ptrdiff_t)side * op->traces;
        const int axis = lw_side_axis(side);
        const double sign = lw_side_is_upper(side) ? 1 : -1;
        copy_side(state[ENTHALPY], side, 1, own[LW_TRACE_ENTHALPY]);
        copy_side(state[FLUX_XI + axis], side, sign, own[LW_TRACE_FLUX]);
        if (terms->pml)
            copy_side(state[op->op->form.fields + axis], side, sign, own[LW_TRACE_STRETCH]);
        if (op->traces == LW_SOUND_TRACES)
            continue;
        const lw_element_wall *wall = terms->walls[side];
        if (wall && wall->is_grazed)
            trace_sheet(wall, state, own[LW_TRACE_SHEET]);
        if (!vortical)
            continue;
        if (op->op->form.fields > SWIRL)
            copy_side(state[SWIRL], side, 1, own[LW_TRACE_SWIRL]);
        copy_side(state[VORTICITY], side, 1, own[LW_TRACE_VORTICITY]);
        copy_side(state[ENTROPY], side, 1, own[LW_TRACE_ENTROPY]);
        copy_side(force[1 - axis], side, axis == 0 ? sign : -sign, own[LW_TRACE_FORCE]);
    }
}

enum { MOST_CARRIED = SWIRL + 1 - VORTICITY };

/* What the sides add to U·∇ of the fields that the flow carries, which take the upwind value, and
 * to J ∇ × f. */
typedef struct {
    int count;
    lw_element_row carried[MOST_CARRIED][LW_SIDES], curl[LW_SIDES];
    lw_element_plane force[2];
    lw_element_plane mass_flux[2],
        flux[MOST_CARRIED][2]; /* ρ₀J U·∇ξ and so on; the same times each */
} vortical_terms;

static void find_fluxes(const lw_element_terms *terms, const lw_element_plane *state,
                        vortical_terms *v) {
    for (int axis = 0; axis < 2; axis++)
        for (int at = 0; at < LW_ELEMENT_SIZE; at += LANES) {
            const vec flux = load(&terms->coefficients[K_XI_MASS + axis][at]) /
                             load(&terms->coefficients[BAROCLINIC][at]);
            store(&v->mass_flux[axis][at], flux);
            for (int f = 0; f < v->count; f++)
                store(&v->flux[f][axis][at], flux * load(&state[VORTICITY + f][at]));
        }
}

static void find_vortical_terms(const lw_element_stage *s, vortical_terms *v) {
    const lw_element_terms *terms = &s->op->terms[s->element];
    v->count = MOST_CARRIED - (s->op->op->form.fields <= SWIRL);
    find_force(terms, s->in, v->force);
    find_fluxes(terms, s->in, v);
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const lw_element_row *in = s->inside + (ptrdiff_t)side * s->op->traces;
        lw_element_row out[LW_MOST_TRACES] = {{0}};
        for (int t = LW_TRACE_VORTICITY; !terms->walls[side] && t < LW_MOST_TRACES; t++)
            for (int k = 0; (t < LW_TRACE_VORTICITY + v->count || t == LW_TRACE_FORCE) && k < N;
                 k += LANES)
                store(&out[t][k], outer(&s->outside[side], t, k));
        lw_element_row speed; /* outward */
        copy_side(terms->coefficients[K_XI_MASS + lw_side_axis(side)], side,
                  lw_side_is_upper(side) ? 1 : -1, speed);
        for (int k = 0; k < N; k++) {
            const double inflow = speed[k] < 0 ? speed[k] : 0;
            for (int f = 0; f < v->count; f++)
                v->carried[f][side][k] =
                    inflow * (out[LW_TRACE_VORTICITY + f][k] - in[LW_TRACE_VORTICITY + f][k]);
            v->curl[side][k] =
                terms->walls[side] ? 0 : -0.5 * (in[LW_TRACE_FORCE][k] + out[LW_TRACE_FORCE][k]);
        }
    }
}

typedef struct {
    vec xi, eta, mass;
} triple;

/* The points from (i, j) on, which are number `at`. */
typedef struct {
    const lw_element_stage *stage;
    const lw_element_terms *terms;
    element_kind is;
    lw_element_plane *rate;
    const double *divergence;         /* of a revolved element, but for its sides; otherwise NULL */
    const lw_element_plane *weighted; /* in its place, where it is plain: r S₁ and r S₂ */
    int i, j, at;
} place;

INLINE vec value(const place *p, int field) {
    return load(&p->stage->in[field][p->at]);
}

INLINE vec coefficient(const place *p, int k) {
    return load(&p->terms->coefficients[k][p->at]);
}

INLINE vec add_pml_term(const place *p, vec sum, int k, vec field) {
    return multiply_add(load(&p->terms->pml[k][p->at]), field, sum);
}

INLINE vec slope(const place *p, int axis, const double *f) {
    return derivative(p->stage->op, axis, f, p->i, p->j);
}

INLINE vec from_sides(const place *p, const lw_element_row terms[LW_SIDES]) {
    return lifted(p->stage->op, 0, terms[LW_IMIN], terms[LW_IMAX], 1, p->i, p->j) +
           lifted(p->stage->op, 1, terms[LW_JMIN], terms[LW_JMAX], 1, p->i, p->j);
}

INLINE vec divergence_of(const place *p, const lw_element_plane flux[2]) {
    return slope(p, 0, flux[0]) + slope(p, 1, flux[1]);
}

/* Sets the rates of w and s, and adds their terms to the derivatives. U·∇w is the mean of itself
 * and its conservative form. By itself it would hold w for ever at a stagnation point, and the
 * force of that would go on speeding up the fluid. */
INLINE void carry_vorticity(const place *p, const vortical_terms *v, triple *d) {
    const vec made = coupled(p->terms, LW_ENTROPY_SOURCE, 3, p->stage->in, p->at);
    const vec curl = slope(p, 0, v->force[1]) - slope(p, 1, v->force[0]) + from_sides(p, v->curl);
    vec sources[MOST_CARRIED] = {coefficient(p, BAROCLINIC) * curl, made};
    if (p->divergence) {
        sources[0] -= load(&p->terms->revolved[LW_STRETCHING][p->at]) * value(p, VORTICITY);
        sources[SWIRL - VORTICITY] = (double)p->stage->op->op->model->azimuth.order *
                                     (coefficient(p, K_XI_MASS) * load(&v->force[0][p->at]) +
                                      coefficient(p, K_ETA_MASS) * load(&v->force[1][p->at]));
    }
    d->xi += coefficient(p, LAMB_XI) * value(p, VORTICITY) + load(&v->force[0][p->at]);
    d->eta += coefficient(p, LAMB_ETA) * value(p, VORTICITY) + load(&v->force[1][p->at]);
    d->mass -= made / coefficient(p, BAROCLINIC);
    const vec spreading = divergence_of(p, v->mass_flux);
    for (int f = 0; f < v->count; f++) {
        const double *field = p->stage->in[VORTICITY + f];
        const vec advective = coefficient(p, K_XI_MASS) * slope(p, 0, field) +
                              coefficient(p, K_ETA_MASS) * slope(p, 1, field);
        const vec conservative = coefficient(p, BAROCLINIC) * (divergence_of(p, v->flux[f]) -
                                                               spreading * value(p, VORTICITY + f));
        vec loss = 0.5 * (advective + conservative) + from_sides(p, v->carried[f]) + sources[f];
        if (p->is.pml)
            loss = add_pml_term(p, loss, DECAY, value(p, VORTICITY + f));
        store(&p->rate[VORTICITY + f][p->at], -loss);
    }
}

/* Sets the rates of z and q, adds D S° and q to the derivatives, and returns z_t. */
INLINE triple absorb(const place *p, const side_terms *sides, triple *d) {
    const lw_element_operator *op = p->stage->op;
    const int first = op->op->form.fields;
    const triple s = {value(p, FLUX_XI) - value(p, first + STRETCH_XI),
                      value(p, FLUX_ETA) - value(p, first + STRETCH_ETA), value(p, ENTHALPY)};
    const vec none = {0};
    d->xi = add_pml_term(p, add_pml_term(p, d->xi, D_XI_XI, s.xi), D_XI_ETA, s.eta);
    d->eta = add_pml_term(p, add_pml_term(p, d->eta, D_ETA_ETA, s.eta), D_ETA_XI, s.xi);
    d->mass = add_pml_term(p, d->mass + value(p, first + STRETCH_MASS), D_MASS_MASS, s.mass);
    triple rate = {add_pml_term(p, add_pml_term(p, none, A_XI_XI, s.xi), A_XI_ETA, s.eta),
                   add_pml_term(p, add_pml_term(p, none, A_ETA_ETA, s.eta), A_ETA_XI, s.xi),
                   add_pml_term(p, none, E_MASS, s.mass)};
    UNROLL
    for (int axis = 0; axis < 2; axis++)
        rate.mass = add_pml_term(p, rate.mass, A_XI_XI + axis,
                                 lifted(op, axis, sides[lw_lower_side(axis)].unstretched,
                                        sides[lw_upper_side(axis)].unstretched, 1, p->i, p->j));
    if (p->is.shape >= LW_SOUND_MOVING) {
        d->xi = add_pml_term(p, d->xi, D_XI_MASS, s.mass);
        d->eta = add_pml_term(p, d->eta, D_ETA_MASS, s.mass);
        d->mass = add_pml_term(p, add_pml_term(p, d->mass, D_MASS_XI, s.xi), D_MASS_ETA, s.eta);
        rate.mass = add_pml_term(p, add_pml_term(p, rate.mass, E_XI, s.xi), E_ETA, s.eta);
    }
    store(&p->rate[first + STRETCH_XI][p->at], rate.xi);
    store(&p->rate[first + STRETCH_ETA][p->at], rate.eta);
    store(&p->rate[first + STRETCH_MASS][p->at], rate.mass);
    return rate;
}

INLINE vec less(const place *p, vec sum, int k, vec d) {
    return multiply_add(-coefficient(p, k), d, sum);
}

INLINE void equation(const place *p, const side_terms *sides, const vortical_terms *vortical) {
    const lw_element_operator *op = p->stage->op;
    const lw_element_plane *in = p->stage->in;
    vec gradient[2];
    vec divergence = p->weighted ? divergence_of(p, p->weighted) *
                                       load(&p->terms->revolved[LW_INVERSE_RADIUS][p->at])
                     : p->divergence ? load(&p->divergence[p->at])
                                     : divergence_of(p, &in[FLUX_XI]);
    UNROLL
    for (int axis = 0; axis < 2; axis++) {
        const side_terms *lower = &sides[lw_lower_side(axis)], *upper = &sides[lw_upper_side(axis)];
        gradient[axis] = slope(p, axis, in[ENTHALPY]) +
                         lifted(op, axis, lower->enthalpy, upper->enthalpy, -1, p->i, p->j);
        divergence += lifted(op, axis, lower->flux, upper->flux, 1, p->i, p->j);
    }
    triple d = {gradient[0], gradient[1], divergence}, r = {{0}, {0}, {0}};
    if (p->is.shape == LW_SOUND_VORTICAL)
        carry_vorticity(p, vortical, &d);
    if (p->is.pml)
        r = absorb(p, sides, &d);
    r = (triple){less(p, less(p, r.xi, K_XI_XI, d.xi), K_XI_ETA, d.eta),
                 less(p, less(p, r.eta, K_ETA_ETA, d.eta), K_XI_ETA, d.xi),
                 -coefficient(p, K_MASS_MASS) * d.mass};
    if (p->is.shape >= LW_SOUND_MOVING)
        r = (triple){less(p, r.xi, K_XI_MASS, d.mass), less(p, r.eta, K_ETA_MASS, d.mass),
                     less(p, less(p, r.mass, K_XI_MASS, d.xi), K_ETA_MASS, d.eta)};
    store(&p->rate[FLUX_XI][p->at], r.xi);
    store(&p->rate[FLUX_ETA][p->at], r.eta);
    store(&p->rate[ENTHALPY][p->at], r.mass);
}

INLINE void find_equations(place p, const side_terms *sides, const vortical_terms *vortical) {
    for (p.j = 0; p.j < N; p.j++)
        for (p.i = 0; p.i < N; p.i += LANES) {
            p.at = p.j * N + p.i;
            equation(&p, sides, vortical);
        }
}

INLINE void find_rate(const lw_element_stage *s, element_kind is, lw_element_plane *rate) {
    const lw_element_terms *terms = &s->op->terms[s->element];
    side_terms sides[LW_SIDES];
    vortical_terms vortical;
    _Alignas(LW_ALIGNMENT) lw_element_plane work[2];
    for (int f = terms->planes - 1; f >= terms->first_wall_plane; f--)
        memset(rate[f], 0, sizeof *rate);
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (terms->walls[side])
            close_side(s, side, &sides[side], rate);
        else if (!is.pml && terms->beyond)
            join_fluids(s, side, &sides[side]);
        else
            join_side(s, side, is.pml, &sides[side]);
    if (is.shape == LW_SOUND_VORTICAL)
        find_vortical_terms(s, &vortical);
    place p = {s, terms, is, .rate = rate};
    if (!terms->revolved) { /* each branch gets a loop of its own */
        find_equations(p, sides, &vortical);
    } else if (is.pml || is.shape == LW_SOUND_VORTICAL || terms->axis ||
               s->op->op->model->azimuth.order != 0) {
        revolve(s, rate, work[0]);
        p.divergence = work[0];
        find_equations(p, sides, &vortical);
    } else {
        weigh_fluxes(s, terms->revolved[LW_RADIUS], work);
        p.weighted = work;
        find_equations(p, sides, &vortical);
    }
}

INLINE void find_shaped_rate(const lw_element_stage *s, lw_sound_shape shape,
                             lw_element_plane *rate) {
    if (s->op->terms[s->element].pml)
        find_rate(s, (element_kind){shape, true}, rate);
    else
        find_rate(s, (element_kind){shape, false}, rate);
}

void VARIANT(lw_element_advance)(const lw_element_stage *s) {
    const lw_element_terms *terms = &s->op->terms[s->element];
    const lw_operator *op = s->op->op;
    _Alignas(LW_ALIGNMENT) lw_element_plane rate[LW_MOST_ELEMENT_PLANES];
    if (s->op->vortical)
        find_shaped_rate(s, LW_SOUND_VORTICAL, rate);
    else if (op->model->mean_flow.moving)
        find_shaped_rate(s, LW_SOUND_MOVING, rate);
    else
        find_shaped_rate(s, LW_SOUND_STILL, rate);
    for (const lw_element_forcing *forcing = s->signals ? terms->forcing : NULL; forcing;
         forcing = forcing->next)
        for (int f = 0; f < forcing->planes; f++)
            for (int at = 0; at < LW_ELEMENT_SIZE; at += LANES)
                store(&rate[f][at], multiply_add(spread(s->signals[forcing->signal]),
                                                 load(&forcing->rates[f][at]), load(&rate[f][at])));
    if (terms->axis)
        lw_close_axis(s->op, terms, rate);

    const vec scale = spread(s->scale), weight = spread(s->weight);
    for (int f = 0, planes = terms->planes; f < planes; f++) {
        const double *base = s->base[f];
        double *kept = s->rate[f], *out = s->out[f];
        UNROLL
        for (int at = 0; at < LW_ELEMENT_SIZE; at += LANES) {
            const vec scaled = scale * load(&rate[f][at]);
            store(&kept[at], scaled);
            store(&out[at], multiply_add(weight, scaled, load(&base[at])));
        }
    }
    if (s->traces)
        VARIANT(lw_element_trace)(s->op, s->element, s->rate, s->traces);
}
