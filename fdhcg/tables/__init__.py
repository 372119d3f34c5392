"""Files and DataFrames become a model.Table here: decoding, roles and numbers."""
