"""Solves a large LP exactly by way of floats, which guess the basis that integers confirm.

Start with optimum.py. It gets its guess from float_table.py, which calls the compiled
float_simplex.py, and solves that basis exactly with square_system.py, which calls the compiled
residues.py.

block_solver.py does the same for a block of LPs that share their columns. Its compiled side,
block_confirmation.py, calls both of those programs. The presolve calls the simplex through
projection.py.
"""
