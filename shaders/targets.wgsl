// All but colour are plain words, so that one shader packs them and nothing can blend them.
#if TARGETS
struct Targets {
  #if COLOR
  @location(COLOR_TARGET) color: vec4f,
  #endif
  #if DEPTH
  @location(DEPTH_TARGET) depth: u32,
  #endif
  #if INSTANCE_ID
  @location(INSTANCE_ID_TARGET) instanceId: u32,
  #endif
  #if SEMANTIC_ID
  @location(SEMANTIC_ID_TARGET) semanticId: u32,
  #endif
  #if NORMAL
  @location(NORMAL_TARGET) normal: u32,
  #endif
  #if WRITES_DEPTH
  @builtin(frag_depth) depthBuffer: f32,
  #endif
}
#endif
