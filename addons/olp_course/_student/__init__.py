"""What a handout calls while a student works on it."""
