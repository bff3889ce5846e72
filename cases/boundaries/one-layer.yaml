# Goodrich's test of one layer, on the right of a tone. The other sides are mirrors, too far away to
# matter. Compare with --set absorber.rate=0, and try absorber.type=directional or sponge.
title: A tone entering Hagstrom's layer

grid: {type: box, x: [-4.5, 2], y: [0, 5.5], spacing: 1/24}
boundaries: {left: symmetry, bottom: symmetry, top: symmetry}
absorber: {type: hagstrom, profile: rational, thickness: 6, rate: 1}

sources:
  - {type: monopole, center: [0, 0], half_width: 0.13876, amplitude: 0.01, frequency: 1, ramp: 0}

time: {end: 10, step: 1/48}

output:
  snapshots: {every: 1}
  harmonic: false
