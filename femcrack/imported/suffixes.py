"""The kinds of file that are read, by their names."""

TABLES = (".csv", ".tsv", ".txt", ".rpt", ".lis", ".xlsx")
NASTRAN_DECKS = (".bdf", ".nas", ".dat", ".fem")
DECKS = (".inp", ".cdb", *NASTRAN_DECKS)
BY_PYVISTA = (".vtu", ".vtk", ".vts", ".vtr", ".vti", ".vtkhdf", ".e", ".exo", ".ex2")
BY_MESHIO = (".xdmf", ".xmf", ".med", ".rmed", ".msh")
RESULTS = (".frd", ".rst", *BY_PYVISTA, *BY_MESHIO)
