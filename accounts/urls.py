from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path
from django.views.i18n import set_language

from accounts.views import invitation, login, own_account, setup, users

urlpatterns = [
    path("setup/<str:token>/", setup.setup, name="setup"),
    path("welcome/<str:token>/", invitation.invitation, name="invitation"),
    path("login/", login.login, name="login"),
    path("login/code/", login.login_code, name="login-code"),
    path("logout/", login_not_required(LogoutView.as_view()), name="logout"),
    path("language/", login_not_required(set_language), name="language"),
    path("account/", own_account.account, name="account"),
    path("account/password/", own_account.password, name="password"),
    path("account/two-step/on/", own_account.totp_on, name="totp-on"),
    path("account/two-step/off/", own_account.totp_off, name="totp-off"),
    path("department/users/", users.user_list, name="users"),
    path("department/users/new/", users.user_new, name="user-new"),
    path("department/users/<int:pk>/", users.user_change, name="user"),
    path("department/users/<int:pk>/password/", users.user_password, name="user-password"),
    path("department/users/<int:pk>/unlock/", users.user_unlock, name="user-unlock"),
    path("department/users/<int:pk>/two-step/off/", users.user_totp_off, name="user-totp-off"),
]
