"""From a solid to a layered mesh of curved tetrahedra, by the rule."""
