"""Files that hold their cells in a structure of their own, one module for each format."""
