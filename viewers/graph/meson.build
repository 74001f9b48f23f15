graph_sources = files(
)
