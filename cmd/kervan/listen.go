package main

import (
	"errors"
	"net"
)

// listen tells an address that is wrong, which is bad input, from one that is taken or barred.
func listen(address string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	_, malformed := errors.AsType[*net.AddrError](err)
	if lookup, ok := errors.AsType[*net.DNSError](err); malformed || ok && lookup.IsNotFound {
		return nil, badInput(err)
	}
	return listener, err
}
