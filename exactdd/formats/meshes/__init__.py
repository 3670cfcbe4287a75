"""OFF, OBJ and STL meshes."""
