"""Another solver's mesh and stresses: reading them, and the stress at any point."""
