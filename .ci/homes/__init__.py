"""The network, players and scenarios of .ci/internet."""
