http: { listen: "0.0.0.0:8977", token: "${BRIDGE_TOKEN}" }
