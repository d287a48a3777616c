"""Time and peak memory, beside the targets: python run.py bench [words in a case's name]"""
