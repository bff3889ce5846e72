"""The line source beside a cylinder in Meep, as Hz round a metal rod, at a given resolution.

It uses the mirror symmetry, real fields, a short pulse and a tight cell, and prints the spectrum at
the sample points as JSON. Run it with the Python that has Meep.
"""

import json
import math
import sys

import meep as mp


def main() -> None:
    resolution, count = int(sys.argv[1]), int(sys.argv[2])
    mp.verbosity(0)
    pulse = mp.GaussianSource(1, fwidth=1.5, cutoff=4)
    simulation = mp.Simulation(
        cell_size=mp.Vector3(5, 5),
        resolution=resolution,
        Courant=0.7,
        boundary_layers=[mp.PML(0.4)],
        geometry=[mp.Cylinder(0.5, material=mp.metal)],
        sources=[mp.Source(pulse, mp.Hz, center=mp.Vector3(1.25))],
        symmetries=[mp.Mirror(mp.Y, phase=-1)],
        eps_averaging=False,
    )
    angles = [math.pi * k / (count - 1) for k in range(count)]
    points = [mp.Vector3(2 * math.cos(angle), 2 * math.sin(angle)) for angle in angles]
    sums = [0j] * count

    def record(running: mp.Simulation) -> None:
        phase = 2 * math.pi * running.meep_time()
        for k, point in enumerate(points):
            sums[k] += running.get_field_point(mp.Hz, point) * complex(
                math.cos(phase), math.sin(phase)
            )

    every = round(0.25 * resolution / 0.7) * 0.7 / resolution
    simulation.run(mp.at_every(every, record), until=12)
    print("RESULT", json.dumps([[value.real, value.imag] for value in sums]))


if __name__ == "__main__":
    main()
