module rimeid

go 1.24
