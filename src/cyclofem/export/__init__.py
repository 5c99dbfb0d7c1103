"""Files for other programs: VTU, meshes, profiles and the CalculiX deck."""
