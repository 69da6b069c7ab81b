"""The instances and methods of Vélez-Gallego, Teran-Somohano and Smith (2020)."""
