module example.com/library

go 1.26.8

require github.com/kervan-vrp/kervan v0.0.0

require (
	github.com/bartolsthoorn/gohighs v0.1.1 // indirect
	google.golang.org/protobuf v1.36.12 // indirect
)

// Outside this repository, leave this out and `go get` a release.
replace github.com/kervan-vrp/kervan => ../..
