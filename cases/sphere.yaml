# A plane wave meets a rigid sphere, at ka = 0.5 to 10. The grid is the half plane above the x axis,
# turned about that axis, so the far field and the cross-sections are those of three dimensions. The
# scattering cross-section rises from Rayleigh's (ka)^4 towards twice the sphere's outline, 2 pi.
#
#   leeward-post plot out/sphere cross-section
#   leeward-post plot out/sphere directivity --omega 5
title: A plane wave on a rigid sphere

grid:
  type: sphere
  radius: 1

incident:
  type: plane_wave
  omega: {from: 0.5, to: 10, count: 20}

output:
  far_field: {angles: {from: 0, to: 180, count: 181}}
