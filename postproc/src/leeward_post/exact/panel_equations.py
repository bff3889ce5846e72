"""Scattering by any bodies, with corners or of no thickness, by boundary integrals on panels.

The field is p = p_incident + ∫ (μ ∂G/∂n − σ G) ds, where μ and σ are the jumps of p and ∂p/∂n
across the wall, and {·} below is the mean of the two sides. With the admittance β = 1/Z:

    a solid body   σ = −ikβμ,  {∂p/∂n} − σ/2 = ik ({p} − μ/2)       (Burton and Miller)
    a plate        {∂p/∂n} = −ikβμ/2,  σ = −2ikβ {p}
    if it is soft  μ = 0,  {p} = 0

Equations for ∂p/∂n are tested with the continuous polynomials that μ is made of, and integrated by
parts (Maue), so that no kernel is worse than logarithmic. Those for p hold at the Gauss points.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg, sparse

from ..arrays import Complex, Field, Real, real
from ..errors import NoExactSolution
from .bodies import Body, FlatWall
from .chains import Chain, wetted_chains
from .materials import wall_condition
from .panel_field import PAIRS_AT_ONCE, PanelField, mirrored, mirrorings
from .panel_integrals import Targets, layer_rows
from .panels import GRADING, NODES, POINTS, TO_LEGENDRE, Panels, Span, first_spans
from .waves import Wave

# The densities' last Legendre coefficients, over the field's peak on the walls. Against solutions
# a hundred times tighter, the field's error was at most about this, in corners too.
TOLERANCE = 1e-8
MOST_ROUNDS = 7
SOFT = 1e-9  # a smaller |Z| counts as 0


def _shape_functions() -> tuple[Real, Real]:
    """Two hats and then bubbles, with their derivatives by t, at the Gauss points."""
    series = np.eye(POINTS) - np.eye(POINTS, k=2)
    series[:2, :2] = [[0.5, 0.5], [-0.5, 0.5]]
    x = 2 * NODES - 1
    values, slopes = (legendre.legval(x, each).T for each in (series, legendre.legder(series)))
    return real(values), real(2 * slopes)


def _continuous_basis(chain: Chain, sense: Field) -> tuple[sparse.csr_array, sparse.csr_array]:
    """μ and dμ/dt along the chain, at its Gauss points. μ vanishes at a plate's free ends."""
    count, (values, slopes) = len(sense), _shape_functions()
    panel = np.arange(count)
    ends = np.column_stack([panel + (sense < 0), panel + (sense > 0)]) % (count + 1 - chain.closed)
    bubbles = count + 1 + np.arange(count * (POINTS - 2)).reshape(count, -1)
    columns = np.hstack([ends, bubbles]).ravel()
    gather = sparse.csr_array((np.ones(len(columns)), (np.arange(len(columns)), columns)))
    free = [end for end, foot in zip((0, count), chain.feet, strict=True) if foot is None]
    gather = gather[:, np.delete(np.arange(gather.shape[1]), [count] if chain.closed else free)]
    return (
        sparse.csr_array(sparse.block_diag([values] * count) @ gather),
        sparse.csr_array(sparse.block_diag([way * slopes for way in sense]) @ gather),
    )


def _diagonal(values: Field) -> sparse.csr_array:
    return sparse.csr_array(sparse.diags(values))


@dataclass(frozen=True)
class _Terms:
    """Sparse matrices over (Gauss point, unknown), but for the last."""

    jump: sparse.csr_array  # μ
    slope: sparse.csr_array  # dμ/dt
    flux: sparse.csr_array  # σ |dz/dt|
    mean_test: sparse.csr_array  # the share of {p} in each equation
    local: sparse.csr_array  # the equations' terms in μ and σ themselves


def _chain_terms(k: complex, chain: Chain, panels: Panels, number: int) -> _Terms:
    mine = np.repeat(panels.chain == number, POINTS)
    speed, weights = np.abs(panels.nodes[2][mine]), panels.weights[mine]
    top, bottom = wall_condition(chain.impedance, k)
    jump, slope = _continuous_basis(chain, panels.sense[panels.chain == number])
    identity, nothing = _diagonal(speed**0), _diagonal(0 * speed)
    if abs(top) < SOFT:
        return _Terms(nothing, nothing, identity, identity, nothing)
    admittance, lengths = bottom / top, _diagonal(speed * weights)
    mass = jump.T @ lengths @ jump
    if chain.solid:
        flux = _diagonal(-1j * k * admittance * speed) @ jump
        return _Terms(
            jump, slope, flux, -1j * k * lengths @ jump, 0.5j * k * (admittance + 1) * mass
        )
    if not admittance:
        return _Terms(jump, slope, 0 * jump, 0 * jump, 0 * mass)
    own = 1 / (2j * k * admittance * speed)
    scale = 1 / (1 + np.abs(own))  # keeps the rows at an edge from swamping the pivots
    return _Terms(
        sparse.hstack([jump, nothing]),
        sparse.hstack([slope, nothing]),
        sparse.hstack([0 * jump, identity]),
        sparse.hstack([0 * jump, _diagonal(scale)]),
        sparse.block_diag([0.5j * k * admittance * mass, _diagonal(scale * own)]),
    )


def _all_terms(k: complex, chains: Sequence[Chain], panels: Panels) -> _Terms:
    each = [vars(_chain_terms(k, chain, panels, n)).values() for n, chain in enumerate(chains)]
    joined = [sparse.csr_array(sparse.block_diag(parts)) for parts in zip(*each, strict=True)]
    for matrix in joined:
        matrix.eliminate_zeros()
    return _Terms(*joined)


def _matrix(k: complex, panels: Panels, terms: _Terms, walls: Sequence[FlatWall]) -> Complex:
    matrix = terms.local.toarray().astype(np.complex128)
    anchor, offset, normal = panels.nodes
    batches = min(len(panels), 1 + len(normal) ** 2 // PAIRS_AT_ONCE)
    for own in np.array_split(np.arange(len(panels)), batches):
        rows = slice(POINTS * own[0], POINTS * (own[-1] + 1))
        sums = np.zeros((4, len(own) * POINTS, len(normal)), dtype=np.complex128)
        single, double, adjoint, curl = sums
        facing = np.zeros_like(single)
        for image in mirrorings(walls):
            targets = Targets(mirrored(anchor[rows], image), mirrored(offset[rows], image, True))
            normals = mirrored(normal[rows], image, True)
            layers = layer_rows(k, panels, targets, normals, None if image else own)
            sums[:3] += layers
            curl -= (-1) ** len(image) * layers[0]
            facing += layers[0] * np.outer(normals, normal.conj()).real
        weights = _diagonal(panels.weights[rows])
        tests = [terms.mean_test[rows], weights @ terms.jump[rows], weights @ terms.slope[rows]]
        traces = [
            double @ terms.jump - single @ terms.flux,
            k**2 * facing @ terms.jump - adjoint @ terms.flux,
            curl @ terms.slope,
        ]
        test = sparse.csc_array(sparse.vstack(tests))
        touched = np.flatnonzero(np.diff(test.indptr))
        matrix[touched] += test[:, touched].T @ np.vstack(traces)
    return np.asarray(matrix)


def _solve(
    incident: Wave, chains: Sequence[Chain], walls: Sequence[FlatWall], panels: Panels
) -> tuple[PanelField, Real]:
    """The field, and each panel's error."""
    k, (anchor, offset, normal) = incident.k, panels.nodes
    terms, place = _all_terms(k, chains, panels), ((anchor + offset).real, (anchor + offset).imag)
    arriving = incident(*place)
    slope = normal.real * incident.derivative(1)(*place)
    slope += normal.imag * incident.derivative(1j)(*place)
    right = terms.mean_test.T @ arriving + terms.jump.T @ (panels.weights * slope)
    factors = linalg.lu_factor(_matrix(k, panels, terms, walls).T, overwrite_a=True)
    unknowns = linalg.lu_solve(factors, -right, trans=1)
    field = PanelField(k, chains, walls, panels, terms.jump @ unknowns, terms.flux @ unknowns)

    def tail(values: Complex) -> Real:
        return np.asarray(np.abs(values.reshape(-1, POINTS) @ TO_LEGENDRE[-2:].T).max(axis=1))

    peak = max(np.abs(arriving).max(), np.abs(field.jump).max(), np.finfo(float).tiny)
    # A single layer of the nth Legendre polynomial is about 1/n as large.
    return field, (tail(field.jump) + tail(field.flux) / POINTS) / peak


def _refined(span: Span, excess: float) -> list[Span]:
    """A corner's error falls at least as the root of its panel's length, and often faster."""
    if excess <= 1:
        return [span]
    if span.corner is None:
        return span.split()
    gain = GRADING ** (2 / 3)
    excess = min(excess, gain**4) / gain
    return [
        each for part in span.split() for each in _refined(part, excess * (part.corner is not None))
    ]


def solve_panels(
    incident: Wave,
    bodies: Sequence[Body],
    walls: Sequence[FlatWall] = (),
    tolerance: float = TOLERANCE,
) -> list[PanelField]:
    """Refines the panels until the densities are resolved, or raises NoExactSolution.

    The walls are rigid, and `incident` already holds its reflections in them.
    """
    if not (chains := wetted_chains(bodies, walls)):
        return []
    corners = np.concatenate([chain.vertices[chain.corners()] for chain in chains])
    images = [mirrored(corners, image) for image in mirrorings(walls)]
    spans = first_spans(chains, incident.k, np.concatenate([*images, incident.singular_points]))
    for _ in range(MOST_ROUNDS):
        field, errors = _solve(incident, chains, walls, Panels.of(chains, spans))
        if (worst := float(errors.max())) <= tolerance:
            return [field]
        if not math.isfinite(worst):
            break
        excess = errors / (0.7 * tolerance)  # a margin, or one panel just over costs a round
        spans = [part for pair in zip(spans, excess, strict=True) for part in _refined(*pair)]
    raise NoExactSolution(
        f"the boundary integral over its bodies does not converge (its error stays at {worst:.0e})"
    )
