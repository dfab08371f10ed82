"""The method of Copado-Mendez, Lin and Kwan (2018), which limits the arcs on offer. See docs/paper.md."""
