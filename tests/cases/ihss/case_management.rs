use crate::support::Value;

pub async fn run(kind: &str, _input: &Value) -> Value {
    panic!("no runner for {kind}")
}
