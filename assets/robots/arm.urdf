<?xml version="1.0"?>
<!-- A table-top arm of primitives, with a gripper and a wrist camera. Metres, with +Z up and its front towards +X. -->
<robot name="arm">
  <material name="shell"><color rgba="0.92 0.92 0.9 1"/></material>
  <material name="accent"><color rgba="0.98 0.5 0.12 1"/></material>
  <material name="graphite"><color rgba="0.2 0.22 0.25 1"/></material>
  <material name="steel"><color rgba="0.66 0.69 0.73 1"/></material>
  <material name="lens"><color rgba="0.15 0.5 0.85 1"/></material>

  <link name="base">
    <visual>
      <origin xyz="0 0 0.007"/>
      <geometry><cylinder radius="0.085" length="0.014"/></geometry>
      <material name="graphite"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.02"/>
      <geometry><cylinder radius="0.066" length="0.012"/></geometry>
      <material name="steel"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.049"/>
      <geometry><cylinder radius="0.056" length="0.046"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.076"/>
      <geometry><cylinder radius="0.058" length="0.008"/></geometry>
      <material name="accent"/>
    </visual>
  </link>

  <joint name="shoulder_pan" type="revolute">
    <parent link="base"/>
    <child link="shoulder"/>
    <origin xyz="0 0 0.08"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.1" upper="3.1" effort="20" velocity="3"/>
  </joint>
  <link name="shoulder">
    <visual>
      <origin xyz="0 0 0.013"/>
      <geometry><cylinder radius="0.056" length="0.026"/></geometry>
      <material name="graphite"/>
    </visual>
    <visual>
      <origin xyz="0 0.031 0.05"/>
      <geometry><box size="0.076 0.016 0.06"/></geometry>
      <material name="graphite"/>
    </visual>
    <visual>
      <origin xyz="0 -0.031 0.05"/>
      <geometry><box size="0.076 0.016 0.06"/></geometry>
      <material name="graphite"/>
    </visual>
  </link>

  <joint name="shoulder_lift" type="revolute">
    <parent link="shoulder"/>
    <child link="upper_arm"/>
    <origin xyz="0 0 0.08"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.5" upper="1.5" effort="20" velocity="3"/>
  </joint>
  <link name="upper_arm">
    <visual>
      <origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="0.048" length="0.096"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="0.0413" length="0.104"/></geometry>
      <material name="accent"/>
    </visual>
    <visual>
      <origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="0.0288" length="0.11"/></geometry>
      <material name="graphite"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.13"/>
      <geometry><cylinder radius="0.032" length="0.2"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.056"/>
      <geometry><cylinder radius="0.035" length="0.022"/></geometry>
      <material name="graphite"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.212"/>
      <geometry><cylinder radius="0.035" length="0.022"/></geometry>
      <material name="graphite"/>
    </visual>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/>
    <child link="forearm"/>
    <origin xyz="0 0 0.26"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.3" upper="2.3" effort="20" velocity="3"/>
  </joint>
  <link name="forearm">
    <visual>
      <origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="0.041" length="0.08"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="0.0353" length="0.088"/></geometry>
      <material name="accent"/>
    </visual>
    <visual>
      <origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="0.0246" length="0.094"/></geometry>
      <material name="graphite"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.08"/>
      <geometry><cylinder radius="0.028" length="0.1"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.13"/>
      <geometry><cylinder radius="0.03" length="0.01"/></geometry>
      <material name="accent"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.17"/>
      <geometry><cylinder radius="0.021" length="0.08"/></geometry>
      <material name="steel"/>
    </visual>
  </link>

  <joint name="wrist_pitch" type="revolute">
    <parent link="forearm"/>
    <child link="wrist"/>
    <origin xyz="0 0 0.22"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2" upper="2" effort="20" velocity="3"/>
  </joint>
  <link name="wrist">
    <visual>
      <origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="0.03" length="0.058"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="0.0258" length="0.066"/></geometry>
      <material name="accent"/>
    </visual>
    <visual>
      <origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="0.018" length="0.072"/></geometry>
      <material name="graphite"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.035"/>
      <geometry><cylinder radius="0.023" length="0.04"/></geometry>
      <material name="shell"/>
    </visual>
  </link>

  <joint name="wrist_roll" type="continuous">
    <parent link="wrist"/>
    <child link="hand"/>
    <origin xyz="0 0 0.055"/>
    <axis xyz="0 0 1"/>
  </joint>
  <link name="hand">
    <visual>
      <origin xyz="0 0 0.006"/>
      <geometry><cylinder radius="0.026" length="0.012"/></geometry>
      <material name="graphite"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.026"/>
      <geometry><box size="0.04 0.1 0.028"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.041"/>
      <geometry><box size="0.026 0.104 0.008"/></geometry>
      <material name="graphite"/>
    </visual>
    <visual>
      <origin xyz="-0.03 0 0.016"/>
      <geometry><box size="0.026 0.016 0.006"/></geometry>
      <material name="steel"/>
    </visual>
  </link>

  <joint name="gripper" type="prismatic">
    <parent link="hand"/>
    <child link="left_finger"/>
    <origin xyz="0 0 0.045"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="0.035" effort="20" velocity="0.2"/>
  </joint>
  <link name="left_finger">
    <visual>
      <origin xyz="0 0.009 0.015"/>
      <geometry><box size="0.022 0.012 0.03"/></geometry>
      <material name="accent"/>
    </visual>
    <visual>
      <origin xyz="0 0.0065 0.0525"/>
      <geometry><box size="0.016 0.007 0.045"/></geometry>
      <material name="steel"/>
    </visual>
    <visual>
      <origin xyz="0 0.0015 0.063"/>
      <geometry><box size="0.018 0.003 0.026"/></geometry>
      <material name="graphite"/>
    </visual>
  </link>

  <joint name="gripper_mirror" type="prismatic">
    <parent link="hand"/>
    <child link="right_finger"/>
    <origin xyz="0 0 0.045"/>
    <axis xyz="0 -1 0"/>
    <limit lower="0" upper="0.035" effort="20" velocity="0.2"/>
    <mimic joint="gripper"/>
  </joint>
  <link name="right_finger">
    <visual>
      <origin xyz="0 -0.009 0.015"/>
      <geometry><box size="0.022 0.012 0.03"/></geometry>
      <material name="accent"/>
    </visual>
    <visual>
      <origin xyz="0 -0.0065 0.0525"/>
      <geometry><box size="0.016 0.007 0.045"/></geometry>
      <material name="steel"/>
    </visual>
    <visual>
      <origin xyz="0 -0.0015 0.063"/>
      <geometry><box size="0.018 0.003 0.026"/></geometry>
      <material name="graphite"/>
    </visual>
  </link>

  <!-- This link has a camera's axes: it looks down -Z with +Y up, from just in front of its lens. -->
  <joint name="wrist_camera_mount" type="fixed">
    <parent link="hand"/>
    <child link="wrist_camera"/>
    <origin xyz="-0.046 0 0.04" rpy="2.85 0 -1.5707963"/>
  </joint>
  <link name="wrist_camera">
    <visual>
      <origin xyz="0 0 0.019"/>
      <geometry><box size="0.04 0.022 0.022"/></geometry>
      <material name="graphite"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.005"/>
      <geometry><cylinder radius="0.008" length="0.006"/></geometry>
      <material name="lens"/>
    </visual>
  </link>
</robot>
