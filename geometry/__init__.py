"""What is there: shapes, wires, contacts and their meshes."""
