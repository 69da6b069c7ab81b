"""The search for a layout that is legal at the depot, handles few units, and leaves little to do on the road."""
