# The horn's target: a triangular trihedral 250 mm beyond the aperture.
subsection Object reflector
  set Shape       = corner reflector
  set Material    = pec
  set Apex        = 20, 0, 317.5
  set Edge length = 60
  set Axis        = 0, 0, -1
end
