"""The paper's three studies."""
