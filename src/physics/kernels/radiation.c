/* Far from its centre, sound is F(r/V - t, θ)/√r, where V = U·r̂ + √(c² - (U × r̂)²). So
 *
 *     W_t + V (∂W/∂r + W/2r) = 0
 *
 * for every field at a radiation side. At an outflow side only the pressure obeys it; the velocity
 * and the entropy keep their own equations, and so leave with the flow. */
#include "physics/radiation.h"

#include "physics/kernels/sweep.h"

INLINE vec term(const cursor *c, int k) {
    return load(in_plane(c, c->op->radiation->planes[k]));
}

INLINE vec written(const cursor *c, int field) {
    return load(c->out + field * c->out_stride + c->i);
}

INLINE void equation(const cursor *c) {
    const int fields = c->op->form.fields;
    vec pressure_change = {0};
    for (int f = 0; f < fields; f++) {
        vec loss = term(c, RAY_XI) * d_xi(c, f) + term(c, RAY_ETA) * d_eta(c, f) +
                   term(c, SPREADING) * value(c, f);
        if (f < 2)
            loss +=
                term(c, TURNING + 2 * f) * value(c, 0) + term(c, TURNING + 2 * f + 1) * value(c, 1);
        const vec own = written(c, f);
        const vec change = old_value(c, f) - c->scale * loss - own;
        set_value(c, f, own + term(c, RADIATES) * change);
        if (f < LW_PRESSURE_TERMS)
            pressure_change += term(c, PRESSURE_SHARE + f) * change;
    }
    for (int f = 0; f < fields && f < LW_PRESSURE_TERMS; f++)
        set_value(c, f, written(c, f) + term(c, PRESSURE_LIFT + f) * pressure_change);
    /* A neighbouring layer's fields have no data where the flow brings them in. */
    for (int f = fields; f < fields + c->op->form.layer_fields; f++)
        set_value(c, f, (1 - term(c, RADIATES)) * written(c, f));
}

/* The added points all take the closure. */
KERNEL(lw_radiate) {
    if (patch->layer && patch->closed)
        sweep(patch, (specialisation){.strided = true, .closed = true});
}
