# For tools/document-elements.
executable('element-reference', 'element-reference.c', dependencies: common_dep)
