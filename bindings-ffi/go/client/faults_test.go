package client_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"rimeid"
	"rimeid/client"
)

func TestOnlySomeStatusesAreRetried(t *testing.T) {
	for status, attempts := range map[int]int{429: 4, 502: 4, 503: 4, 504: 4, 400: 1, 404: 1, 500: 1, 501: 1} {
		t.Run(fmt.Sprint(status), func(t *testing.T) {
			t.Parallel()
			server, code := replying(t, status, "<html>"), client.ErrServiceUnavailable
			if attempts == 1 {
				code = client.ErrInvalidResponse
			}
			details := fails(t, errorOf(must(client.New(server.URL)).NextID(t.Context())), code, fmt.Sprint(status))
			same(t, details.Retryable, attempts > 1)
			same(t, len(server.requests()), attempts)
			same(t, len(slices.Compact(server.requests())), 1)
		})
	}
}

func TestAWaitThatIsTooLongIsNotBegun(t *testing.T) {
	nextHour := time.Now().Add(time.Hour).UTC().Format(http.TimeFormat)
	soon, cancel := context.WithTimeout(t.Context(), 29*time.Second)
	defer cancel()
	for header, ctx := range map[string]context.Context{
		"31": t.Context(), strings.Repeat("9", 30): t.Context(), nextHour: t.Context(), "30": soon,
	} {
		server := replying(t, 503, "", "Retry-After", header)
		_, err := must(client.New(server.URL)).NextID(ctx)
		same(t, fails(t, err, client.ErrServiceUnavailable, "").RetryAfter >= 30*time.Second, true)
		same(t, len(server.requests()) == 1 && ctx.Err() == nil, true)
	}
}

func TestAContextEndsAnAttemptAndAWait(t *testing.T) {
	for _, hangs := range []bool{true, false} {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		server := startMock(t, func(_ int, w http.ResponseWriter, r *http.Request) {
			time.AfterFunc(50*time.Millisecond, cancel)
			if hangs {
				<-r.Context().Done()
			}
			w.Header().Set("Retry-After", "30")
			w.WriteHeader(503)
		})
		_, err := must(client.New(server.URL, client.WithTimeout(time.Hour))).NextID(ctx)
		fails(t, err, client.ErrServiceUnavailable, "")
		same(t, errors.Is(err, context.Canceled), true)
		same(t, len(server.requests()), 1)
	}
}

func TestAReplyThatStallsTimesOut(t *testing.T) {
	server := startMock(t, func(_ int, w http.ResponseWriter, r *http.Request) {
		w.(http.Flusher).Flush()
		<-r.Context().Done()
	})
	_, err := must(client.New(server.URL, client.WithTimeout(50*time.Millisecond), client.WithMaxRetries(1))).NextID(t.Context())
	same(t, fails(t, err, client.ErrServiceUnavailable, "no reply").Retryable, true)
	same(t, errors.Is(err, context.DeadlineExceeded), true)
}

func TestAServerThatIsGone(t *testing.T) {
	server := replying(t, 200, "")
	server.Close()
	_, err := must(client.New(server.URL, client.WithMaxRetries(0))).Health(t.Context())
	same(t, fails(t, err, client.ErrServiceUnavailable, "no reply").Status, 0)
}

func TestARedirectIsNotFollowed(t *testing.T) {
	elsewhere := replying(t, 200, `{"id":"1"}`)
	server := replying(t, 307, "", "Location", elsewhere.URL)
	fails(t, errorOf(must(client.New(server.URL)).NextID(t.Context())), client.ErrInvalidResponse, "307")
	same(t, len(elsewhere.requests()), 0)
}

func TestAWrongReplyGivesNoID(t *testing.T) {
	for _, body := range []string{
		``, `{}`, `null`, `[]`, `{"id":null,"ids":["1",null]}`, `{"id":1.5e17,"ids":["1"]}`, `{"id":"x","ids":["1","2","3"]}`,
	} {
		c := must(client.New(replying(t, 200, body).URL))
		fails(t, errorOf(c.NextID(t.Context())), client.ErrInvalidResponse, "endpoint")
		fails(t, errorOf(c.NextIDs(t.Context(), 2)), client.ErrInvalidResponse, "endpoint")
		fails(t, errorOf(c.Parse(t.Context(), 1)), client.ErrInvalidResponse, "endpoint")
		fails(t, errorOf(c.Health(t.Context())), client.ErrInvalidResponse, "endpoint")
	}
}

func TestAnEndlessReplyIsCutOff(t *testing.T) {
	server := startMock(t, func(_ int, w http.ResponseWriter, _ *http.Request) {
		for errorOf(io.WriteString(w, strings.Repeat(" ", 4096))) == nil {
		}
	})
	fails(t, errorOf(must(client.New(server.URL)).NextID(t.Context())), client.ErrInvalidResponse, "is over")
}

func TestUnhealthyIsAnAnswer(t *testing.T) {
	server := replying(t, 503, `{"status":"unhealthy","last_id":null}`)
	same(t, must(must(client.New(server.URL)).Health(t.Context())).Status, "unhealthy")
	same(t, len(server.requests()), 1)
}

func TestATransportCanTrustAPrivateCA(t *testing.T) {
	server := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		same(t, r.URL.Path, "/ids/api/v1/id")
		io.WriteString(w, `{"id":"18446744073709551615"}`)
	}))
	defer server.Close()
	c := must(client.New(server.URL+"/ids/", client.WithTransport(server.Client().Transport)))
	same(t, must(c.NextIDString(t.Context())), "18446744073709551615")
}

func TestNothingShowsTheKey(t *testing.T) {
	const key = "hunter2-secret"
	server := replying(t, 401, `{"error":{"code":"UNAUTHORIZED","message":"bad key `+key+`"}}`)
	c := must(client.New(server.URL, client.WithAPIKey(key)))
	for _, value := range []any{
		c, *c, client.WithAPIKey(key),
		errorOf(c.NextID(t.Context())),
		errorOf(client.New("http://user:" + key + "@localhost")),
		errorOf(client.New("http://localhost:" + key)),
		errorOf(client.New(server.URL, client.WithAPIKey(key+"\r\nX-Injected: 1"))),
	} {
		same(t, value != nil && !strings.Contains(fmt.Sprintf("%v %+v %#v", value, value, value), key), true)
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	for _, endpoint := range []string{"", "localhost:8080", "ftp://localhost", "http://", "http://localhost?a", "http://localhost#"} {
		fails(t, errorOf(client.New(endpoint)), rimeid.ErrInvalidConfig, "endpoint")
	}
	fails(t, errorOf(client.New("http://localhost", client.WithTimeout(5))), rimeid.ErrInvalidConfig, "5ns")
	fails(t, errorOf(client.New("http://localhost", client.WithMaxRetries(-1))), rimeid.ErrInvalidConfig, "-1")
	fails(t, errorOf(new(client.Client).NextID(t.Context())), rimeid.ErrInvalidConfig, "client.New")
}
