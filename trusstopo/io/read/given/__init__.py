"""Read a truss that a user gives to be checked. What is written is checked, or else refused."""
