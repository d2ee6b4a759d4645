core_sources += files('bounds.c', 'curve.c', 'evaluate.c', 'recipe.c', 'table.c')
