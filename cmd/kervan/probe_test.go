package main

import (
	"net/http"
	"net/http/httptest"
	"testing"
)

func TestProbe(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/healthz" {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	}))
	defer server.Close()
	kervan(t, "probe", server.URL+"/healthz").exits(exitDone)
	kervan(t, "probe", server.URL+"/readyz").exits(exitFailure).warns("503")
}
