medium: {sound_speed: 343}
flow: {type: jet, mach: 0.3, half_width: 1/8}
grid: {x: &span [-1, 1], y: *span, points: [11, 21], stretch: [2, 3]}
boundaries: {left: periodic, right: periodic, bottom: {type: impedance, resistance: 1}}
absorber: {type: sponge, thickness: 2, rate: 3, profile: rational}
time: {end: 2*pi}
initial:
  - &pulse {center: [0, 1], half_width: 0.3}
  - {<<: *pulse, type: vortex}
sources:
  - {type: dipole, half_width: 1, frequency: 440, signal: burst}
  - {half_width: 1, signal: {type: broadband, spectrum: [[0, 0], [1, 0.7], [7, 0]]}}
