package emulation

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/internal/test/stock"
	"github.com/spillway-te/spillway/internal/transport/fleet"
	"github.com/spillway-te/spillway/protocol"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeFile(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return filepath.ToSlash(path)
}

// selfSigned returns a certificate for loopback that is its own authority.
func selfSigned(t *testing.T) (cert, key string) {
	t.Helper()
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IsCA: true, BasicConstraintsValid: true, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	encode := func(kind string, data []byte) string {
		return writeFile(t, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: data}))
	}
	return encode("CERTIFICATE", must(x509.CreateCertificate(rand.Reader, template, template, public, private))),
		encode("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(private)))
}

// operator returns a server's settings for accounts, and a credentials file that they accept.
func operator(t *testing.T) (configuration, creds string) {
	t.Helper()
	root, system, account, user := must(nkeys.CreateOperator()), must(nkeys.CreateAccount()), must(nkeys.CreateAccount()), must(nkeys.CreateUser())
	id := func(pair nkeys.KeyPair) string { return must(pair.PublicKey()) }
	claims := jwt.NewAccountClaims(id(account))
	claims.Limits.JetStreamLimits = jwt.JetStreamLimits{DiskStorage: -1, MemoryStorage: -1, Streams: -1}
	configuration = fmt.Sprintf("operator: %q\nsystem_account: %s\nresolver: MEMORY\nresolver_preload {%[2]s: %q, %s: %q}",
		must(jwt.NewOperatorClaims(id(root)).Encode(root)), id(system), must(jwt.NewAccountClaims(id(system)).Encode(root)), id(account), must(claims.Encode(root)))
	return configuration, writeFile(t, must(jwt.FormatUserConfig(must(jwt.NewUserClaims(id(user)).Encode(account)), must(user.Seed()))))
}

func TestEveryWayIntoAStockServer(t *testing.T) {
	t.Parallel()
	const secret = "hunter2"
	cert, key := selfSigned(t)
	accounts, creds := operator(t)
	_, otherCreds := operator(t)
	user := must(nkeys.CreateUser())
	for name, c := range map[string]struct {
		configuration string
		right, wrong  Broker
	}{
		"token":      {"authorization {token: " + secret + "}", Broker{Token: secret}, Broker{Token: secret + "3"}},
		"token file": {"authorization {token: " + secret + "}", Broker{TokenFile: writeFile(t, []byte(secret+"\n"))}, Broker{TokenFile: "missing"}},
		"password":   {"authorization {user: me, password: " + secret + "}", Broker{User: "me", Password: secret}, Broker{User: "you", Password: secret}},
		"creds":      {accounts, Broker{Creds: creds}, Broker{Creds: otherCreds}},
		"nkey":       {"authorization {users: [{nkey: " + must(user.PublicKey()) + "}]}", Broker{NKey: writeFile(t, must(user.Seed()))}, Broker{}},
		"tls":        {fmt.Sprintf("tls {cert_file: %q, key_file: %q, ca_file: %[1]q, verify: true}", cert, key), Broker{CA: cert, Cert: cert, Key: key}, Broker{}},
		"tls first":  {fmt.Sprintf("tls {cert_file: %q, key_file: %q, handshake_first: true}", cert, key), Broker{CA: cert}, Broker{}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := stock.Server(t, "JETSTREAM\n"+c.configuration)
			c.right.URL, c.wrong.URL = s.ClientURL(), s.ClientURL()
			stored := string(must(json.Marshal(mustRun(t, Config{Broker: &c.right, SkipBound: true}))))
			_, err := Run(t.Context(), Config{Broker: &c.wrong})
			if err == nil || !strings.Contains(err.Error(), s.ClientURL()) || strings.Contains(stored+err.Error(), secret) || stock.Streams(t, s) != 0 {
				t.Errorf("wrong credentials gave %v; %d streams are left; the result is %s", err, stock.Streams(t, s), stored)
			}
		})
	}
}

func TestAListenerCountsWhatTheResultDoes(t *testing.T) {
	url := stock.Server(t, "JETSTREAM").ClientURL()
	conn := must(nats.Connect(url))
	defer conn.Close()
	heard := must(conn.SubscribeSync(protocol.Everyone("*")))
	if err := conn.Flush(); err != nil {
		t.Fatal(err)
	}
	want, got := mustRun(t, Config{Broker: &Broker{URL: url}, SkipBound: true}).Messages.ByType, map[string]Volume{}
	if err := conn.Flush(); err != nil {
		t.Fatal(err)
	}
	pending, _, _ := heard.Pending()
	for range pending {
		m := must(heard.NextMsgWithContext(t.Context()))
		kind := must(protocol.ReadFrame(m.Data)).Kind.String()
		got[kind] = Volume{got[kind].Count + 1, got[kind].Bytes + int64(len(m.Data))}
	}
	for kind, volume := range want {
		if got[kind] != volume {
			t.Errorf("%s: heard %v, and the result has %v", kind, got[kind], volume)
		}
	}
}

func TestAServerWithoutJetStreamIsNamed(t *testing.T) {
	dir := t.TempDir()
	_, err := Run(t.Context(), Config{Broker: &Broker{URL: stock.Server(t, "").ClientURL()}, Out: dir})
	if left, _ := os.ReadDir(dir); err == nil || !strings.Contains(err.Error(), "no JetStream") || !strings.Contains(err.Error(), "--token path") || len(left) > 0 {
		t.Errorf("got %v, and %v in the directory", err, left)
	}
}

func TestThePathTokenNeedsNoJetStream(t *testing.T) {
	t.Parallel()
	network := fixture.Load(t, "nsfnet")
	for name, config := range map[string]Config{
		"plain":             {},
		"delays and splits": {Delay: "1ms", Paths: 4, Seed: 1, Agents: 2},
		"drift":             {Traffic: fixture.Traffic(t, "drift:30", network, 1), Load: 1.2, StepEvery: 20 * time.Millisecond, Agents: 2},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			url := stock.Server(t, "").ClientURL()
			for agent := range config.Agents {
				serve(t, fleet.Agent, fmt.Sprint("agent", agent), url)
			}
			config.Network, config.Token, config.Broker, config.SkipBound = network, "path", &Broker{URL: url}, true
			r := mustRun(t, config)
			if u, m := r.Utilization, r.Messages; u.Final > 0.9*u.ShortestPath || r.Grants.Replicas != 0 || m.Store.Count+m.Garbled > 0 || m.Incomplete {
				t.Errorf("%+v; %+v; %+v", u, r.Grants, m)
			}
		})
	}
}

func stockCluster(t *testing.T, size int) (cluster []*server.Server) {
	t.Helper()
	var routes []string
	for range size {
		routes = append(routes, fixture.FreeAddress(t))
	}
	for i, route := range routes {
		cluster = append(cluster, stock.Server(t, fmt.Sprintf("JETSTREAM\nserver_name: s%d\ncluster {name: c, listen: %q, routes: [nats://%s]}",
			i, route, strings.Join(routes, ", nats://"))))
	}
	return cluster
}

func TestTwoRunsShareAClusterAndLeaveNothing(t *testing.T) {
	t.Parallel()
	cluster := stockCluster(t, 3)
	var runs sync.WaitGroup
	for i, name := range []string{"nsfnet", "abilene"} {
		runs.Go(func() {
			t.Run(name, func(t *testing.T) {
				r := mustRun(t, Config{Network: fixture.Load(t, name), Broker: &Broker{URL: cluster[i].ClientURL()}})
				if r.Grants.Replicas != 3 || r.Moves == 0 || r.Messages.Garbled > 0 {
					t.Errorf("%+v, %d moves, %d garbled", r.Grants, r.Moves, r.Messages.Garbled)
				}
			})
		})
	}
	runs.Wait()
	for _, s := range cluster {
		fixture.Eventually(t, "the buckets to go", func() bool { return stock.Streams(t, s) == 0 })
	}
}
