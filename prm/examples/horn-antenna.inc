# The antenna that the horn examples share. A TE10 pulse of 20 to 30 GHz leaves a
# WR-62 guide through a pyramidal horn. What comes back is the column "outgoing"
# of port-feed.csv.
set Dimension   = 3
set Units       = SI
set Length unit = mm

subsection Object horn
  set Shape         = horn
  set Material      = pec
  set Throat        = 0, 0, 0
  set Guide size    = 15.8, 7.9
  set Aperture size = 39.7, 29.0
  set Depth         = 67.5
  set Guide length  = 40
end

subsection Port feed
  set Lower corner    = -7.9, -3.95, -40
  set Upper corner    = 7.9, 3.95, -40
  set Direction       = +z
  set Mode            = TE10
  set Excite          = true
  set Frequency range = 20e9, 30e9
end
