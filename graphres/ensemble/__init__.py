"""An expert for each family of evidence, and the fusion of their opinions."""
