"""One unit's model or proof, in the formats of other tools, for `fdhcg export`.

Start with `unit_model.py`, which states the model in whole numbers. `model_files.py` writes it as
LP or MPS. `vipr.py` writes it with its proof as VIPR, for which `vipr_tree.py` translates the tree
and `vipr_writer.py` writes the derivations.
"""
