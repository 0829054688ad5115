"""Will it fit? The ways to make a marker fit the cloth that its user has."""
