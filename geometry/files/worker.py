"""Gmsh's and VTK's readers, run as a script: on a damaged file they may crash, hang or print.

Arguments: the file, whose suffix gives its format, and the .npz to write. Keys of that are
"points", "notes", and "faces N …" or "solids N …" for elements of N corners. It imports nothing
from its own package, so that it runs however that was found.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np

DEFLECTION = 1e-4  # how far facets may leave a CAD face, as a fraction of the model's diagonal
TURN = 0.3  # and the angle between them, in radians
REFUSED = 3  # the exit status when the last line of standard error gives a reason


def from_gmsh(path: Path) -> dict[str, Any]:
    """The elements of a mesh, or a fine tessellation of CAD faces."""
    import gmsh

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    if path.suffix == ".msh":
        gmsh.merge(str(path))
    else:
        _tessellate(gmsh, path)
    mesh = gmsh.model.mesh
    tags, coordinates, _ = mesh.getNodes()
    order = np.argsort(tags)
    found: dict[str, Any] = {"points": coordinates.reshape(-1, 3)[order], "notes": []}
    for kind in mesh.getElementTypes():
        _, dimension, degree, size, _, corners = mesh.getElementProperties(kind)
        if dimension < 2:
            continue
        rows = np.searchsorted(tags[order], mesh.getElementsByType(kind)[1]).reshape(-1, size)
        if degree > 2:
            found["notes"].append(f"kept only the corners of elements of order {degree}")
        kept = corners if degree != 2 else 2 * corners if dimension == 2 else size
        found[f"{'faces' if dimension == 2 else 'solids'} {corners} {kind}"] = rows[:, :kept]
    return found


def _tessellate(gmsh: Any, path: Path) -> None:
    model = gmsh.model
    model.occ.importShapes(str(path), highestDimOnly=False)
    model.occ.synchronize()
    faces = model.getEntities(2)
    if not faces:
        return
    boxes = np.array([model.getBoundingBox(*face) for face in faces])
    size = float(np.linalg.norm(boxes[:, 3:].max(axis=0) - boxes[:, :3].min(axis=0)))
    if len(faces) > 1 and not model.getEntities(3):
        # Loose faces, as IGES has, would each be given their own nodes along a common edge.
        model.occ.healShapes(
            tolerance=1e-6 * size,
            fixDegenerated=False,
            fixSmallEdges=False,
            fixSmallFaces=False,
            makeSolids=False,
        )
        model.occ.synchronize()
    gmsh.option.setNumber("Mesh.StlLinearDeflectionRelative", 0)
    gmsh.option.setNumber("Mesh.StlLinearDeflection", DEFLECTION * size)
    gmsh.option.setNumber("Mesh.StlAngularDeflection", TURN)
    model.mesh.importStl()
    for _, tag in model.getEntities(2):
        bare = not len(model.mesh.getElementsByType(2, tag)[0])
        if bare and abs(model.occ.getMass(2, tag)) > (DEFLECTION * size) ** 2:
            raise ValueError(f"face {tag} cannot be tessellated")


def from_vtk(path: Path) -> dict[str, Any]:
    """The triangles of the skin of any VTK data set."""
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
    from vtkmodules.vtkFiltersCore import vtkTriangleFilter
    from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter
    from vtkmodules.vtkIOLegacy import vtkDataSetReader
    from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

    complaints = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(complaints)
    reader = vtkDataSetReader() if path.suffix == ".vtk" else vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(path))
    reader.Update()
    data = reader.GetOutput()
    if complaints.GetOutput() or data is None:  # it carries on, with whatever it has
        raise ValueError("VTK cannot read all of it")
    skin, cut = vtkDataSetSurfaceFilter(), vtkTriangleFilter()
    skin.SetInputData(data)
    cut.SetInputConnection(skin.GetOutputPort())
    cut.Update()
    surface = cut.GetOutput()
    if not surface.GetNumberOfPolys():
        return {"points": np.zeros((0, 3)), "notes": []}
    rows = vtk_to_numpy(surface.GetPolys().GetConnectivityArray()).reshape(-1, 3)
    notes = []
    if data.GetMaxSpatialDimension() == 3:
        notes.append("took the skin of the volume elements")
    elif data.GetMaxCellSize() > 3:
        notes.append("split the faces into triangles")
    points = vtk_to_numpy(surface.GetPoints().GetData())
    return {"points": points, "notes": notes, "faces 3": rows}


if __name__ == "__main__":
    source, target = map(Path, sys.argv[1:])
    try:
        arrays = (from_vtk if source.suffix in (".vtk", ".vtu") else from_gmsh)(source)
    except Exception as error:  # Gmsh raises nothing more specific
        print("\n" + " ".join(str(error).replace(str(source), "it").split()), file=sys.stderr)
        sys.exit(REFUSED)
    np.savez(target, **arrays)
