"""Models as the programs of the field save them: Ecopath with Ecosim, EcoBase, Rpath, enaR, fluxweb, igraph."""
