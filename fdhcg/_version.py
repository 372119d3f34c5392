__version__ = "0.3.0"
FORMAT_VERSION = 4  # of the reports and checkpoints that this version writes
