#!/usr/bin/env pvpython
"""Renders the README's picture of prm/examples/pulse.prm with ParaView.

Usage: xvfb-run pvpython contrib/render-example.py FRAME PICTURE.png
The README shows output/pulse/fields/frame-00008.pvtu.
"""
import sys

from paraview import simple


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    frame = simple.OpenDataFile(sys.argv[1])
    view = simple.CreateRenderView(ViewSize=[1100, 480], OrientationAxesVisibility=0,
                                   UseColorPaletteForBackground=0, Background=[1, 1, 1])
    panels = ((0, "E", "Surface", "Viridis (matplotlib)", 2),
              (54, "degree", "Surface With Edges", "Cool to Warm", 0))
    for shift, array, style, colours, detail in panels:
        moved = simple.Transform(Input=frame)
        moved.Transform.Translate = [shift, -shift, 0]
        shown = simple.Show(moved, view, Representation=style,
                            EdgeColor=[0.2, 0.2, 0.2], Ambient=0.35, Diffuse=0.7)
        simple.ColorBy(shown, ("POINTS", array))
        scale = simple.GetColorTransferFunction(array)
        scale.ApplyPreset(colours, True)
        shown.RescaleTransferFunctionToDataRange(False, True)
        bar = simple.GetScalarBar(scale, view)
        bar.Title, bar.TitleColor, bar.LabelColor = array, [0, 0, 0], [0, 0, 0]
        bar.ComponentTitle, bar.RangeLabelFormat, bar.TitleFontSize = "", "%.2g", 14
        bar.WindowLocation = "Lower Left Corner" if shift else "Lower Right Corner"
        shown.SetScalarBarVisibility(view, True)
        shown.NonlinearSubdivisionLevel = detail
    view.CameraFocalPoint = [47, -7, 20]
    view.CameraPosition = [47 - 100, -7 - 100, 20 - 110]
    view.CameraViewUp = [0, 0, -1]
    view.CameraParallelProjection = 1
    view.CameraParallelScale = 36
    simple.SaveScreenshot(sys.argv[2], view)


if __name__ == "__main__":
    main()
