use std::{env, io, path::PathBuf};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=../../protos");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    tonic_prost_build::configure()
        .build_server(false)
        .file_descriptor_set_path(out.join("descriptors.bin"))
        .compile_protos(
            &["../../protos/paretoshop/v1/orchestrator.proto"],
            &["../../protos"],
        )
}
