def mm(*values):
    return tuple(f"{value} mm" for value in values)
