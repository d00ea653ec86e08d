"""Work inside somebody else's DXF document: seeing what it holds, adding to it, and taking our part out again."""
