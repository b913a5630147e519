// Package pb holds the messages that Kervan sends to workers and stores.
//
// The wire format is the promise, not these Go names. After changing a .proto file, run
// `make proto`, which runs `buf generate` in this folder.
package pb
