package coordinator

import (
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"net/url"
	"strings"
)

var sameOrigin = http.NewCrossOriginProtection()

// authorize guards the /v1 routes.
func (s *service) authorize(w http.ResponseWriter, r *http.Request) error {
	if s.config.Token != "" {
		scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		// Digests are of one length, so the comparison's time tells nothing of the token's.
		given, wanted := sha256.Sum256([]byte(token)), sha256.Sum256([]byte(s.config.Token))
		if !strings.EqualFold(scheme, "Bearer") || subtle.ConstantTimeCompare(given[:], wanted[:]) != 1 {
			w.Header().Set("WWW-Authenticate", "Bearer")
			return refuse(http.StatusUnauthorized, "give this service's token, as Authorization: Bearer TOKEN")
		}
		return nil
	}
	// With no token, any web page that the user opens could otherwise reach a loopback address.
	if s.config.open() && !loopback(r.Host) {
		return refuse(http.StatusForbidden, "with no token this service answers only to localhost: set --token, or --no-auth")
	}
	if err := sameOrigin.Check(r); err != nil {
		return refuse(http.StatusForbidden, "%v", err)
	}
	return nil
}

func loopback(hostAndPort string) bool {
	host := (&url.URL{Host: hostAndPort}).Hostname()
	return strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
}
