
# These travel with every result. Delete each one that you have checked or mended.
assumptions:
