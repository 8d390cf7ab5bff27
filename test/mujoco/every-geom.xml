<mujoco model="every geom">
  <size memory="256K"/>
  <visual>
    <global azimuth="120" elevation="-30" offwidth="640" offheight="640"/>
  </visual>
  <statistic center="0 0 0.3" extent="2.5"/>
  <asset>
    <texture type="skybox" builtin="gradient" rgb1="0.3 0.5 0.7" rgb2="0 0 0" width="32" height="192"/>
    <texture name="tiles" type="2d" builtin="checker" rgb1="0.2 0.3 0.4" rgb2="0.5 0.55 0.6" width="64" height="64"/>
    <texture name="dice" type="cube" builtin="checker" mark="cross" rgb1="0.9 0.7 0.4" rgb2="0.7 0.3 0.2" markrgb="1 1 1" width="64"/>
    <material name="floor" texture="tiles" texuniform="true" texrepeat="2 2"/>
    <material name="tiles" texture="tiles" texrepeat="3 2"/>
    <material name="dice" texture="dice"/>
    <material name="even dice" texture="dice" texuniform="true"/>
    <material name="green" rgba="0.2 0.7 0.3 1"/>
    <mesh name="wedge" vertex="0 0 0  0.6 0 0  0 0.4 0  0.6 0.4 0  0 0 0.5  0.1 0.4 0.3"/>
    <mesh name="tent" vertex="0 0 0  0.5 0 0  0 0.5 0  0 0 0.5" face="0 2 1  0 1 3  0 3 2  1 2 3" texcoord="0 0  1 0  0 1  1 1"/>
    <hfield name="hills" nrow="3" ncol="4" size="0.5 0.35 0.4 0.1" elevation="0 0.2 1 0.3  0.6 0.1 0.4 0  0.1 0.8 0 0.5"/>
  </asset>
  <worldbody>
    <light pos="1 -1 4" dir="-0.25 0.25 -1"/>
    <camera name="front" pos="0.3 -3 2.2" xyaxes="1 0.1 0 0 0.6 0.8"/>
    <camera name="calibrated" pos="2.4 1.6 1.8" xyaxes="-1 1.5 0 -0.45 -0.3 1" resolution="96 72" sensorsize="0.004 0.003" focal="0.0036 0.003" principal="0.0004 -0.0002"/>
    <camera name="plan" pos="0.2 -1 4" xyaxes="1 0.1 0 0 1 0.25" projection="orthographic" fovy="3"/>
    <geom name="floor" type="plane" size="0 0 1" material="floor"/>
    <geom name="sign" type="plane" size="0.4 0.25 1" pos="-0.2 1.5 0.5" euler="60 0 10" material="tiles"/>
    <geom name="hills" type="hfield" hfield="hills" pos="-1 0.7 0.15" euler="0 0 20" material="tiles"/>
    <geom name="hidden" size="0.5" pos="0 0 1" group="3" contype="0" conaffinity="0"/>
    <geom name="clear" size="0.5" pos="0 -1 1" rgba="1 0 0 0" contype="0" conaffinity="0"/>
    <geom name="wedge" type="mesh" mesh="wedge" pos="0.8 0.5 0.02" euler="0 0 30" material="green"/>
    <geom name="tent" type="mesh" mesh="tent" pos="0.1 0.8 0.02" euler="0 0 -100" material="tiles"/>
    <geom name="field" type="mesh" mesh="wedge" pos="1 -1.2 0.02" rgba="0.6 0.4 0.8 1" contype="0" conaffinity="0"/>
    <site name="goal" type="box" size="0.1 0.1 0.1" pos="-0.4 -1.2 0.6" rgba="1 0 0 1"/>
    <body pos="-1 -0.5 0.5">
      <freejoint/>
      <geom name="ball" size="0.25" material="dice"/>
    </body>
    <body pos="-0.2 -0.6 0.5" euler="20 60 0">
      <freejoint/>
      <geom name="pill" type="capsule" size="0.14 0.22" material="dice"/>
    </body>
    <body pos="0.7 -0.4 0.5" euler="10 20 30">
      <freejoint/>
      <geom name="egg" type="ellipsoid" size="0.33 0.2 0.14" material="even dice"/>
    </body>
    <body pos="-0.3 0.1 0.6" euler="70 20 0">
      <freejoint/>
      <geom name="can" type="cylinder" size="0.18 0.25" material="green" rgba="0.9 0.2 0.2 1"/>
    </body>
    <body pos="0.4 0.1 0.6" euler="15 25 35">
      <freejoint/>
      <geom name="brick" type="box" size="0.25 0.15 0.2" material="dice"/>
    </body>
  </worldbody>
</mujoco>
