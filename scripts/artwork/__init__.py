"""The example drawings, one module each. Points are complex numbers, y down."""
