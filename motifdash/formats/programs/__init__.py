"""Models as other programs save them: Ecopath with Ecosim, EcoBase, Rpath, enaR, fluxweb, igraph."""
