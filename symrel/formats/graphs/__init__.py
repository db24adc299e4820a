"""Networks from GraphML, GML and edge lists."""
