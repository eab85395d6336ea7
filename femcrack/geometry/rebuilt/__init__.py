"""A CAD solid from another solver's mesh, so that a crack can be cut into it.

The mesh's nodes lie on the faces that it was made from. So those faces are found again
(`patches`, `fitting`), with the edges between them (`wires`), and written as STEP (`step_text`).
"""
