<mujoco>
  <asset>
    <mesh name="wedge" vertex="0 0 0  0.5 0 0  0 0.4 0  0.5 0.4 0  0 0 0.4  0 0.4 0.3"/>
    <hfield name="hills" nrow="3" ncol="4" size="0.4 0.3 0.3 0.05" elevation="0 1 2 0  1 3 1 0  0 1 0 2"/>
  </asset>
  <worldbody>
    <light pos="0 0 3" dir="0 0 -1" directional="true" castshadow="false"/>
    <camera name="front" pos="0 -2.2 1.6" xyaxes="1 0 0 0 0.6 0.8" fovy="55"/>
    <geom type="plane" size="2 1.5 0.1"/>
    <geom type="hfield" hfield="hills" pos="1 0.7 0.06"/>
    <body pos="-1 0.6 0.4"><freejoint/><geom type="sphere" size="0.25" rgba="1 0 0 1"/></body>
    <body pos="0 0.6 0.4"><freejoint/><geom type="capsule" size="0.15 0.2"/></body>
    <body pos="-1 -0.4 0.4"><freejoint/><geom type="ellipsoid" size="0.3 0.2 0.12"/></body>
    <body pos="-0.3 -0.4 0.4"><freejoint/><geom type="cylinder" size="0.2 0.15"/></body>
    <body pos="0.3 -0.4 0.4"><freejoint/><geom type="box" size="0.2 0.15 0.1"/></body>
    <body pos="0.8 -0.5 0.4"><freejoint/><geom type="mesh" mesh="wedge"/></body>
  </worldbody>
</mujoco>
