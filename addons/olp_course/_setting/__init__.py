"""`olp assign`: from a master to a handout, solutions and a bundle."""
