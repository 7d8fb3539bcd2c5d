import uuid

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import projects.models.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
        migrations.swappable_dependency(settings.KNOX_TOKEN_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Attachment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Instrument",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("uuid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("serial", models.CharField(max_length=100, verbose_name="serial number")),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="What the laboratory calls it, or its asset number.",
                        max_length=100,
                    ),
                ),
            ],
            options={
                "ordering": ["sheet", "serial", "id"],
            },
        ),
        migrations.CreateModel(
            name="Laboratory",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200)),
                ("address", models.TextField(blank=True, max_length=500)),
                ("logo", models.BinaryField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Project",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("description", models.TextField(blank=True, max_length=2000)),
                (
                    "self_approval",
                    models.BooleanField(
                        default=False,
                        help_text="For a one-person laboratory.",
                        verbose_name="Members may approve their own work",
                    ),
                ),
                ("created", models.DateTimeField(auto_now_add=True)),
            ],
            options={
                "ordering": ["name", "id"],
            },
        ),
        migrations.CreateModel(
            name="Usage",
            fields=[
                ("key", models.CharField(max_length=100, primary_key=True, serialize=False)),
                ("since", models.DateTimeField()),
                ("count", models.PositiveIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="Certificate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(blank=True, max_length=100)),
                ("date", models.DateField()),
                ("due", models.DateField(blank=True, null=True)),
                (
                    "function",
                    models.CharField(
                        blank=True, help_text="The function that U is for. Empty for all.", max_length=100
                    ),
                ),
                (
                    "U",
                    models.CharField(
                        blank=True,
                        help_text="As printed, like 0.02 % + 1 mV.",
                        max_length=500,
                        verbose_name="U",
                    ),
                ),
                ("k", models.FloatField(blank=True, null=True, verbose_name="k")),
                (
                    "attachment",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="projects.attachment",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="certificates",
                        to="projects.instrument",
                    ),
                ),
            ],
            options={
                "ordering": ["date", "id"],
            },
        ),
        migrations.CreateModel(
            name="Measurement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("empty_keys", projects.models.fields.JSONText(blank=True, default=dict, editable=False)),
                ("uuid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("title", models.CharField(blank=True, max_length=500, null=True)),
                ("description", models.TextField(blank=True, max_length=20000, null=True)),
                ("date", models.CharField(blank=True, max_length=10, null=True)),
                ("coverage_k", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                (
                    "coverage_probability",
                    projects.models.fields.NumberText(blank=True, max_length=500, null=True),
                ),
                ("second_order", models.BooleanField(blank=True, null=True)),
                (
                    "monte_carlo_trials",
                    projects.models.fields.NumberText(blank=True, max_length=500, null=True),
                ),
                (
                    "monte_carlo_seed",
                    projects.models.fields.NumberText(blank=True, max_length=500, null=True),
                ),
                (
                    "monte_carlo_probability",
                    projects.models.fields.NumberText(blank=True, max_length=500, null=True),
                ),
                ("digits", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                (
                    "rounding",
                    models.CharField(
                        blank=True, choices=[("nearest", "nearest"), ("up", "up")], max_length=30, null=True
                    ),
                ),
                (
                    "layout",
                    models.CharField(
                        blank=True,
                        choices=[("equation", "equation"), ("rows", "rows")],
                        max_length=30,
                        null=True,
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("writer", models.CharField(blank=True, editable=False, max_length=64)),
                ("summary", models.TextField(blank=True, editable=False)),
                ("words", models.TextField(blank=True, editable=False)),
                ("deleted", models.DateTimeField(editable=False, null=True)),
                ("created", models.DateTimeField(auto_now_add=True)),
                ("updated", models.DateTimeField(auto_now=True)),
                (
                    "updated_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="measurements",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "ordering": ["-updated", "-id"],
            },
        ),
        migrations.CreateModel(
            name="Input",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("empty_keys", projects.models.fields.JSONText(blank=True, default=dict, editable=False)),
                ("position", models.PositiveIntegerField(default=0)),
                ("symbol", models.CharField(blank=True, max_length=100, null=True)),
                ("description", models.TextField(blank=True, max_length=20000, null=True)),
                (
                    "temperature",
                    models.CharField(
                        blank=True,
                        choices=[("absolute", "absolute"), ("difference", "difference")],
                        max_length=30,
                        null=True,
                    ),
                ),
                ("unit", models.CharField(blank=True, max_length=100, null=True)),
                ("value", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("readings", projects.models.fields.Packed(blank=True, null=True)),
                (
                    "outliers",
                    models.CharField(
                        blank=True,
                        choices=[("keep", "keep"), ("chauvenet", "chauvenet"), ("grubbs", "grubbs")],
                        max_length=30,
                        null=True,
                    ),
                ),
                ("series", models.CharField(blank=True, max_length=100, null=True)),
                ("groups", projects.models.fields.JSONText(blank=True, editable=False, null=True)),
                ("link", projects.models.fields.JSONText(blank=True, editable=False, null=True)),
                ("upstream", models.UUIDField(db_index=True, editable=False, null=True)),
                ("instrument", projects.models.fields.JSONText(blank=True, editable=False, null=True)),
                (
                    "library_instrument",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="uses",
                        to="projects.instrument",
                    ),
                ),
                (
                    "measurement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="inputs",
                        to="projects.measurement",
                    ),
                ),
            ],
            options={
                "ordering": ["position", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Formula",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("empty_keys", projects.models.fields.JSONText(blank=True, default=dict, editable=False)),
                ("position", models.PositiveIntegerField(default=0)),
                ("symbol", models.CharField(blank=True, max_length=100, null=True)),
                ("description", models.TextField(blank=True, max_length=20000, null=True)),
                (
                    "temperature",
                    models.CharField(
                        blank=True,
                        choices=[("absolute", "absolute"), ("difference", "difference")],
                        max_length=30,
                        null=True,
                    ),
                ),
                ("unit", models.CharField(blank=True, max_length=100, null=True)),
                ("expression", models.TextField(blank=True, max_length=20000, null=True)),
                ("target", models.CharField(blank=True, max_length=500, null=True)),
                ("target_is_number", models.BooleanField(default=False, editable=False)),
                ("floor", models.CharField(blank=True, max_length=500, null=True)),
                ("floor_is_number", models.BooleanField(default=False, editable=False)),
                ("limits_lower", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("limits_upper", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("limits_guard", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                (
                    "measurement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="formulas",
                        to="projects.measurement",
                    ),
                ),
            ],
            options={
                "ordering": ["position", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Fit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("empty_keys", projects.models.fields.JSONText(blank=True, default=dict, editable=False)),
                ("position", models.PositiveIntegerField(default=0)),
                ("symbol", models.CharField(blank=True, max_length=100, null=True)),
                ("description", models.TextField(blank=True, max_length=20000, null=True)),
                (
                    "temperature",
                    models.CharField(
                        blank=True,
                        choices=[("absolute", "absolute"), ("difference", "difference")],
                        max_length=30,
                        null=True,
                    ),
                ),
                ("x", projects.models.fields.Packed(blank=True, null=True)),
                ("y", projects.models.fields.Packed(blank=True, null=True)),
                ("x_unit", models.CharField(blank=True, max_length=100, null=True)),
                ("y_unit", models.CharField(blank=True, max_length=100, null=True)),
                ("degree", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("inverse", models.CharField(blank=True, max_length=100, null=True)),
                ("u", projects.models.fields.Packed(blank=True, null=True)),
                (
                    "x_temperature",
                    models.CharField(
                        blank=True,
                        choices=[("absolute", "absolute"), ("difference", "difference")],
                        max_length=30,
                        null=True,
                    ),
                ),
                (
                    "measurement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="fits",
                        to="projects.measurement",
                    ),
                ),
            ],
            options={
                "ordering": ["position", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("who", models.TextField()),
                ("route", models.CharField(max_length=20)),
                ("started", models.DateTimeField()),
                ("when", models.DateTimeField()),
                ("action", models.TextField(blank=True)),
                ("changes", projects.models.fields.JSONText(default=list)),
                ("writer", models.CharField(blank=True, max_length=64)),
                (
                    "measurement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="events",
                        to="projects.measurement",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Correlation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("empty_keys", projects.models.fields.JSONText(blank=True, default=dict, editable=False)),
                ("position", models.PositiveIntegerField(default=0)),
                ("first", models.CharField(blank=True, max_length=100, null=True)),
                ("second", models.CharField(blank=True, max_length=100, null=True)),
                ("r", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                (
                    "measurement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="correlations",
                        to="projects.measurement",
                    ),
                ),
            ],
            options={
                "ordering": ["position", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="PointColumn",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("empty_keys", projects.models.fields.JSONText(blank=True, default=dict, editable=False)),
                ("position", models.PositiveIntegerField(default=0)),
                ("symbol", models.CharField(blank=True, max_length=100, null=True)),
                ("values", projects.models.fields.Packed(blank=True, null=True)),
                (
                    "measurement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="points",
                        to="projects.measurement",
                    ),
                ),
            ],
            options={
                "ordering": ["position", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("submitted", "Submitted"),
                            ("approved", "Approved"),
                            ("returned", "Returned"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        db_index=True,
                        default="submitted",
                        max_length=10,
                    ),
                ),
                ("title", models.TextField()),
                ("summary", models.TextField()),
                ("note", models.TextField(blank=True)),
                ("submitted", models.DateTimeField()),
                ("submitted_by", models.TextField()),
                ("decided", models.DateTimeField(null=True)),
                ("decided_by", models.TextField(blank=True)),
                ("comment", models.TextField(blank=True)),
                ("checksum", models.CharField(max_length=64)),
                ("document_checksum", models.CharField(max_length=64)),
                ("record", models.TextField()),
                ("report", models.BinaryField(null=True)),
                ("seal", models.CharField(blank=True, max_length=64)),
                (
                    "decider",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "measurement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="revisions",
                        to="projects.measurement",
                    ),
                ),
                (
                    "submitter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("options", projects.models.fields.JSONText()),
                ("fingerprint", models.CharField(max_length=64)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                            ("interrupted", "Interrupted"),
                        ],
                        default="queued",
                        max_length=12,
                    ),
                ),
                ("progress", models.FloatField(default=0)),
                ("message", models.TextField(blank=True)),
                ("outcome", projects.models.fields.JSONText(null=True)),
                ("created", models.DateTimeField(auto_now_add=True)),
                ("heartbeat", models.DateTimeField(null=True)),
                (
                    "measurement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="runs",
                        to="projects.measurement",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Source",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("empty_keys", projects.models.fields.JSONText(blank=True, default=dict, editable=False)),
                ("position", models.PositiveIntegerField(default=0)),
                ("name", models.CharField(blank=True, max_length=500, null=True)),
                (
                    "kind",
                    models.CharField(
                        blank=True,
                        choices=[("systematic", "systematic"), ("random", "random")],
                        max_length=30,
                        null=True,
                    ),
                ),
                (
                    "type",
                    models.CharField(blank=True, choices=[("A", "A"), ("B", "B")], max_length=30, null=True),
                ),
                ("spec", models.CharField(blank=True, max_length=500, null=True)),
                ("spec_is_number", models.BooleanField(default=False, editable=False)),
                (
                    "distribution",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("normal", "normal"),
                            ("t", "t"),
                            ("rectangular", "rectangular"),
                            ("triangular", "triangular"),
                            ("arcsine", "arcsine"),
                            ("trapezoid", "trapezoid"),
                            ("curvilinear_trapezoid", "curvilinear_trapezoid"),
                            ("resolution", "resolution"),
                            ("lognormal", "lognormal"),
                            ("gamma", "gamma"),
                            ("poisson", "poisson"),
                        ],
                        max_length=30,
                        null=True,
                    ),
                ),
                ("k", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("probability", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("beta", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("inexactness", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("dof", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("mean_of", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("full_scale", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("span", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("resolution", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                (
                    "temperature_change",
                    projects.models.fields.NumberText(blank=True, max_length=500, null=True),
                ),
                ("years", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("shared", models.CharField(blank=True, max_length=100, null=True)),
                ("sensitivity", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("unit", models.CharField(blank=True, max_length=100, null=True)),
                ("enabled", models.BooleanField(blank=True, null=True)),
                (
                    "formula",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sources",
                        to="projects.formula",
                    ),
                ),
                (
                    "input",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sources",
                        to="projects.input",
                    ),
                ),
            ],
            options={
                "ordering": ["position", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="SpecSheet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("empty_keys", projects.models.fields.JSONText(blank=True, default=dict, editable=False)),
                ("uuid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("maker", models.CharField(blank=True, max_length=100, null=True)),
                ("model", models.CharField(max_length=100)),
                ("description", models.TextField(blank=True, max_length=20000, null=True)),
                (
                    "is_example",
                    models.BooleanField(
                        default=False,
                        help_text="Its figures are no real instrument's.",
                        verbose_name="an example",
                    ),
                ),
                (
                    "attachment",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="projects.attachment",
                    ),
                ),
            ],
            options={
                "ordering": ["is_example", "maker", "model", "id"],
            },
        ),
        migrations.CreateModel(
            name="SpecLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("empty_keys", projects.models.fields.JSONText(blank=True, default=dict, editable=False)),
                ("function", models.CharField(blank=True, max_length=100, null=True)),
                ("range", models.CharField(blank=True, max_length=100, null=True)),
                ("name", models.CharField(blank=True, max_length=100, null=True)),
                ("spec", models.CharField(blank=True, max_length=500, null=True)),
                (
                    "kind",
                    models.CharField(
                        blank=True,
                        choices=[("systematic", "systematic"), ("random", "random")],
                        max_length=30,
                        null=True,
                    ),
                ),
                (
                    "distribution",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("normal", "normal"),
                            ("t", "t"),
                            ("rectangular", "rectangular"),
                            ("triangular", "triangular"),
                            ("arcsine", "arcsine"),
                            ("trapezoid", "trapezoid"),
                            ("curvilinear_trapezoid", "curvilinear_trapezoid"),
                            ("resolution", "resolution"),
                            ("lognormal", "lognormal"),
                            ("gamma", "gamma"),
                            ("poisson", "poisson"),
                        ],
                        max_length=30,
                        null=True,
                    ),
                ),
                ("k", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("probability", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("beta", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                (
                    "interval",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("24 hours", "24 hours"),
                            ("30 days", "30 days"),
                            ("90 days", "90 days"),
                            ("6 months", "6 months"),
                            ("1 year", "1 year"),
                            ("2 years", "2 years"),
                            ("5 years", "5 years"),
                        ],
                        max_length=30,
                        null=True,
                    ),
                ),
                ("same_error", models.BooleanField(blank=True, null=True)),
                (
                    "sheet",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="lines",
                        to="projects.specsheet",
                    ),
                ),
            ],
            options={
                "verbose_name": "line",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="SheetRevision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("document", projects.models.fields.JSONText()),
                ("attachment_name", models.CharField(blank=True, max_length=200)),
                ("created", models.DateTimeField(auto_now_add=True)),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="revisions",
                        to="projects.specsheet",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Range",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("empty_keys", projects.models.fields.JSONText(blank=True, default=dict, editable=False)),
                ("function", models.CharField(blank=True, max_length=100, null=True)),
                ("name", models.CharField(blank=True, max_length=100, null=True)),
                ("unit", models.CharField(blank=True, max_length=100, null=True)),
                ("lower", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("upper", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("resolution", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                ("full_scale", projects.models.fields.NumberText(blank=True, max_length=500, null=True)),
                (
                    "sheet",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="ranges",
                        to="projects.specsheet",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="instrument",
            name="sheet",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="instruments",
                to="projects.specsheet",
            ),
        ),
        migrations.AddField(
            model_name="input",
            name="library_sheet",
            field=models.ForeignKey(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="uses",
                to="projects.specsheet",
            ),
        ),
        migrations.CreateModel(
            name="Table",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("empty_keys", projects.models.fields.JSONText(blank=True, default=dict, editable=False)),
                ("position", models.PositiveIntegerField(default=0)),
                ("symbol", models.CharField(blank=True, max_length=100, null=True)),
                ("description", models.TextField(blank=True, max_length=20000, null=True)),
                (
                    "temperature",
                    models.CharField(
                        blank=True,
                        choices=[("absolute", "absolute"), ("difference", "difference")],
                        max_length=30,
                        null=True,
                    ),
                ),
                ("x", projects.models.fields.Packed(blank=True, null=True)),
                ("y", projects.models.fields.Packed(blank=True, null=True)),
                ("x_unit", models.CharField(blank=True, max_length=100, null=True)),
                ("y_unit", models.CharField(blank=True, max_length=100, null=True)),
                (
                    "measurement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tables",
                        to="projects.measurement",
                    ),
                ),
            ],
            options={
                "ordering": ["position", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="TokenLabel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("read_only", models.BooleanField(default=False)),
                (
                    "token",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="label",
                        to=settings.KNOX_TOKEN_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Membership",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("viewer", "Viewer"),
                            ("editor", "Editor"),
                            ("approver", "Approver"),
                            ("owner", "Owner"),
                        ],
                        default="editor",
                        max_length=10,
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("project", "user"), name="member_once")],
            },
        ),
        migrations.AddIndex(
            model_name="measurement",
            index=models.Index(
                fields=["project", "deleted", "-updated", "-id"], name="projects_me_project_9d39a2_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="measurement",
            index=models.Index(
                fields=["deleted", "-updated", "-id", "project"], name="projects_me_deleted_1a47e2_idx"
            ),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(fields=("measurement", "number"), name="number_once"),
        ),
        migrations.AddConstraint(
            model_name="source",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("formula__isnull", False), ("input__isnull", True)),
                    models.Q(("formula__isnull", True), ("input__isnull", False)),
                    _connector="OR",
                ),
                name="source_has_one_owner",
            ),
        ),
        migrations.AddConstraint(
            model_name="instrument",
            constraint=models.UniqueConstraint(fields=("sheet", "serial"), name="serial_once"),
        ),
    ]
