"""The layered plate in service: cracked, with tension stiffening, creep and shrinkage."""
