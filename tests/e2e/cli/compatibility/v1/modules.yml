schemas:
  shelving:
    path: schemas/shelving.exp
